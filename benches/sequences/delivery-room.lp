% The room that is left shrinks along a route, and the vans are counted.
{ go(C,B) : distance(C,B,_) } = 1 :- demand(C,_).
{ go(A,C) : distance(A,C,_) } = 1 :- demand(C,_).
room(C,K-Q) :- go(0,C), demand(C,Q), capacity(K).
room(C,R-Q) :- room(A,R), go(A,C), demand(C,Q), R >= Q.
served(C) :- room(C,_).
:- demand(C,_), not served(C).
:- capacity(K), S = #sum { Q,C : demand(C,Q) }, #count { C : go(0,C) } > S/K+2.
#minimize { D,A,B : go(A,B), distance(A,B,D) }.
#show go/2.
