% Order atoms say what is settled by each day. A balance is all that came in less all that went out.
{ settled(I,F..L-1) } :- item(I,_,F,L).
settled(I,L) :- item(I,_,_,L).
settled(I,D+1) :- settled(I,D), day(D+1).
booked(I,D) :- settled(I,D), not settled(I,D-1).
received(D,S) :- day(D), S = #sum { A,I : settled(I,D), item(I,A,_,_), A > 0 }.
spent(D,S) :- day(D), S = #sum { -A,I : settled(I,D), item(I,A,_,_), A < 0 }.
balance(D,B) :- opening(O), received(D,R), spent(D,S), B = O+R-S.
covered(D) :- balance(D,B), limit(L), 0 <= B, B <= L.
solvent :- covered(D) : day(D).
:- not solvent.
#show booked/2. #show balance/2.
