% A goal that needs a third of all choices.
#const n = 6000.
volunteer(1..n).
{ asked(V) } :- volunteer(V).
enough :- #count { V : asked(V) } >= n/3.
:- not enough.
