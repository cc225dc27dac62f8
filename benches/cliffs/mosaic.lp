% Each clue counts the filled cells around it, which are written as two ranges.
#const n = 12.
cell(1..n,1..n).
clue(X,Y,N) :- cell(X,Y), (X*3+Y*Y)\4 > 0,
    N = #count { U,V : cell(U,V), U = X-1..X+1, V = Y-1..Y+1, (U*U*5+V*3+U*V)\7 < 3 }.
{ filled(X,Y) } :- cell(X,Y).
:- clue(X,Y,N), not N { filled(X-1..X+1,Y-1..Y+1) } N.
