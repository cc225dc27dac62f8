% Pack parcels into as few crates as will do. The textbook: first-fit decreasing.
{ packed(P,C) : crate(C) } = 1 :- parcel(P,_).
:- crate(C), volume(V), #sum { S,P : packed(P,C), parcel(P,S) } > V.
shipped(C) :- packed(_,C).
#minimize { 1,C : shipped(C) }.
#show packed/2.
