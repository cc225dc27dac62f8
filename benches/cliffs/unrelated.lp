% A body of parts that share no variable.
#const n = 6.
{ cook(1..n); waiter(1..n); guest(1..n) }.
open :- cook(C), waiter(W), guest(G).
:- not open.
:- cook(C), waiter(C).
