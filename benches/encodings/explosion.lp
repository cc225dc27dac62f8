% Pick at most one element: the last rule has |dom|^6 instances, of which one can fire.
pick(X) :- dom(X), not skip(X).
skip(X) :- dom(X), not pick(X).
:- pick(X), pick(Y), X != Y.
picked :- pick(_).
:- not picked.
tuple(A,B,C,D,E,F) :- pick(A), pick(B), pick(C), pick(D), pick(E), pick(F).
#show pick/1.
