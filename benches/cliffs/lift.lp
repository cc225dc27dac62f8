% A plan with inertia and one action at a time.
#const n = 4.
floor(1..n). time(1..n+2).
at(1,0).
{ go(F,T) : floor(F) } 1 :- time(T).
:- go(F,T), at(G,T-1), |F-G| != 1.
moved(T) :- go(_,T).
at(F,T) :- go(F,T).
at(F,T) :- at(F,T-1), time(T), not moved(T).
:- not at(n,n+2).
