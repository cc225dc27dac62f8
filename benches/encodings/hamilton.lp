% A Hamiltonian cycle. The program is not tight: reached/1 is positively recursive.
arc(X,Y) :- edge(X,Y).
arc(Y,X) :- edge(X,Y).
1 { next(X,Y) : arc(X,Y) } 1 :- node(X).
1 { next(X,Y) : arc(X,Y) } 1 :- node(Y).
reached(Y) :- next(1,Y).
reached(Y) :- next(X,Y), reached(X).
:- node(X), not reached(X).
#show next/2.
