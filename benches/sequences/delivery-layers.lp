% Each van has arcs of its own.
van(1..S/K+2) :- capacity(K), S = #sum { Q,C : demand(C,Q) }.
{ by(C,V) : van(V) } = 1 :- demand(C,_).
{ drive(V,A,B) : distance(A,B,_) }  :- van(V).
:- by(C,V), #count { B : drive(V,C,B) } != 1.
:- by(C,V), #count { A : drive(V,A,C) } != 1.
:- drive(V,C,_), C > 0, not by(C,V).
:- drive(V,_,C), C > 0, not by(C,V).
:- van(V), #count { C : drive(V,0,C) } > 1.
reached(V,C) :- drive(V,0,C).
reached(V,C) :- reached(V,A), drive(V,A,C), C > 0.
:- by(C,V), not reached(V,C).
:- van(V), capacity(K), #sum { Q,C : by(C,V), demand(C,Q) } > K.
#minimize { D,A,B : drive(_,A,B), distance(A,B,D) }.
#show go(A,B) : drive(_,A,B). #show.
