% A balance exists only if it is in a domain, and each day must have one.
money(0..L) :- limit(L).
{ booked(I,F..L) } :- item(I,_,F,L).
:- item(I,_,_,_), #count { D : booked(I,D) } != 1.
net(D,N) :- day(D), N = #sum { A,I : booked(I,D), item(I,A,_,_) }.
balance(1,B) :- opening(A), net(1,N), B = A+N, money(B).
balance(D,B) :- balance(D-1,A), net(D,N), B = A+N, money(B).
:- day(D), not balance(D,_).
#show booked/2. #show balance/2.
