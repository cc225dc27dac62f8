% Each balance is the one before plus the day's items.
{ booked(I,F..L) } = 1 :- item(I,_,F,L).
balance(1,O+N) :- opening(O), net(1,N).
balance(D+1,B+N) :- balance(D,B), net(D+1,N).
net(D,N) :- N = #sum { A,I : item(I,A,_,_), booked(I,D) }, day(D).
:- balance(_,B), limit(L), not 0 <= B <= L.
#show booked/2. #show balance/2.
