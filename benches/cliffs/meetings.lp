% Overlapping intervals, found by two inequalities.
#const n = 250.
meeting(M,3*M,3*M+4+M\3) :- M = 1..n.
{ room(M,1..3) } = 1 :- meeting(M,_,_).
overlap(A,B) :- meeting(A,S,E), meeting(B,T,_), S < T, T < E.
:- overlap(A,B), room(A,R), room(B,R).
