% A plan that cannot exist: both jugs only ever hold even amounts.
#const n = 40.
time(1..n). holds(0,0,0).
{ do(fill,T); do(empty,T); do(pour,T) } = 1 :- time(T).
holds(34,B,T) :- holds(_,B,T-1), do(fill,T).
holds(A,0,T) :- holds(A,_,T-1), do(empty,T).
holds(0,A+B,T) :- holds(A,B,T-1), do(pour,T), A+B <= 58.
holds(A+B-58,58,T) :- holds(A,B,T-1), do(pour,T), A+B > 58.
:- holds(A,B,T), holds(C,D,T), (A,B) < (C,D).
won :- holds(_,7,_).
:- not won.
