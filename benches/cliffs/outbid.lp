% A constraint on two choices, joined through ranks that could be projected away.
#const n = 4.
bidder(1..n). lot(1..n).
bid(B,L,(7*B+11*L)\n) :- bidder(B), lot(L).
{ gets(B,L) : lot(L) } = 1 :- bidder(B).
envious(B) :- gets(B,L), bid(B,L,Own), gets(C,M), bid(B,M,Other), Other > Own+n/2.
:- envious(B).
