% Each city has a rank, which grows along the tour, and the length is an aggregate.
{ next(A,B) } :- distance(A,B,_).
:- next(A,B), next(A,C), B < C.
:- next(A,C), next(B,C), A < B.
:- city(A), not next(A,_).
{ rank(C,1..N) } = 1 :- city(C), N = #count { X : city(X) }.
:- next(A,B), B != 1, rank(A,I), rank(B,J), J <= I.
length(L) :- L = #sum { D,A,B : next(A,B), distance(A,B,D) }.
#minimize { L : length(L) }.
#show next/2.
