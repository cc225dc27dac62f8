% A goal that asks for one more than there is.
#const n = 10000.
seat(1..n).
{ sold(S) : seat(S) }.
broken(S) :- seat(S), S\100 = 0.
:- sold(S), broken(S).
profit :- n-n/100+1 { sold(S) }.
:- not profit.
