% The successor in an order, defined by the absence of anything between.
#const n = 20.
key(3*K) :- K = 1..n.
between(A,C) :- key(A), key(B), key(C), A < B, B < C.
next(A,C) :- key(A), key(C), A < C, not between(A,C).
