% An equation between a tuple and its parts.
#const n = 50.
node(1..n).
link((X,X+1); (X,2*X)) :- node(X).
{ used(L) } :- link(L).
entered(Y) :- node(X), node(Y), used(L), (X,Y) = L.
:- node(Y), Y > 1, not entered(Y).
