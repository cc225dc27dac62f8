% The balances are guessed from a domain, and a constraint ties each to the one before.
money(0..L) :- limit(L).
1 { booked(I,D) : day(D), F <= D, D <= L } 1 :- item(I,_,F,L).
1 { balance(D,B) : money(B) } 1 :- day(D).
before(1,B) :- opening(B).
before(D+1,B) :- balance(D,B), day(D+1).
:- before(D,A), balance(D,B), #sum { X,I : booked(I,D), item(I,X,_,_) } != B-A.
#show booked/2. #show balance/2.
