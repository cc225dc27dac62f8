% Each city has a position.
size(N) :- N = #count { C : city(C) }.
{ at(C,1..N) } = 1 :- city(C), size(N).
{ at(C,P) : city(C) } = 1 :- size(N), P = 1..N.
:- not at(1,1).
next(A,B) :- at(A,P), at(B,P\N+1), size(N), A != B.
#minimize { D,A,B : next(A,B), distance(A,B,D) }.
#show next/2.
