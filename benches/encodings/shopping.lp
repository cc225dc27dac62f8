% Buy each wanted part at one of the shops that offer it near its best price, and use few shops.
#defined offer/3.
#defined wanted/1.

best(P,C) :- offer(P,_,_), C = #min { X : offer(P,_,X) }.
fair(P,S) :- offer(P,S,C), best(P,B), C <= B+20.
1 { buy(P,S) : fair(P,S) } 1 :- wanted(P).
:- #count { S : buy(_,S) } > 30.

#show buy/2.
