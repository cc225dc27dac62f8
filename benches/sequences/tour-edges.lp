% No cycle may avoid city 1.
1 { next(A,B) : distance(A,B,_) } 1 :- city(A).
:- city(B), #count { A : next(A,B) } != 1.
#edge (A,B) : next(A,B), B != 1.
leg(A,D) :- next(A,B), distance(A,B,D).
:~ leg(A,D). [D,A]
#show next/2.
