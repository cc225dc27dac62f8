% A goal at the end of one long chain of choices.
#const n = 6000.
{ stands(1..n) }.
falls(0).
falls(I) :- falls(I-1), stands(I).
:- not falls(n).
