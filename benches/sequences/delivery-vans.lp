% Each client has a van, which stays the same along a route, and a sum bounds the load of each van.
van(1..S/K+2) :- capacity(K), S = #sum { Q,C : demand(C,Q) }.
{ go(C,B) : distance(C,B,_) } = 1 :- demand(C,_).
{ go(A,C) : distance(A,C,_) } = 1 :- demand(C,_).
#edge (A,B) : go(A,B), A > 0, B > 0.
{ by(C,V) : van(V) } = 1 :- demand(C,_).
:- go(A,B), by(A,V), B > 0, not by(B,V).
:- van(V), #count { C : go(0,C), by(C,V) } > 1.
:- van(V), capacity(K), #sum { Q,C : by(C,V), demand(C,Q) } > K.
#minimize { D,A,B : go(A,B), distance(A,B,D) }.
#show go/2.
