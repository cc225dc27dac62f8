% Reachability in both directions along a strip of three rows.
#const n = 80.
cell(1..n,1..3).
{ paved(X,Y) } :- cell(X,Y).
step(0,1; 0,-1; 1,0; -1,0).
visited(1,1).
visited(X+A,Y+B) :- visited(X,Y), step(A,B), paved(X+A,Y+B).
:- cell(X,Y), Y = 2, not visited(X,Y).
