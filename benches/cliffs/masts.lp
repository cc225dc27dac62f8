% A least distance, written with an absolute value.
#const n = 200.
site(1..n).
{ mast(X) } :- site(X).
:- mast(X), mast(Y), X != Y, |X-Y| <= 2.
covered(X) :- site(X), mast(Y), |Y-X| < 3.
:- site(X), not covered(X).
