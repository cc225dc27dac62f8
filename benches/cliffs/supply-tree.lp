% Each leaf of a binary tree needs an open path from the root.
#const n = 6000.
pipe(N/2,N) :- N = 2..n.
{ open(A,B) } :- pipe(A,B).
wet(1).
wet(B) :- wet(A), open(A,B).
:- pipe(_,L), 2*L > n, not wet(L).
