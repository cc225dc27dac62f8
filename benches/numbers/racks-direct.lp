% A predicate for each quantity. A rack without an agreed fee has the usual one.
1 { box(R,K) : chassis(K,_,_) } 1 :- rack(R).
{ holds(R,S,K) : blade(K,_,_,_) } 1 :- rack(R), slot(S).
fee(R,F) :- agreed(R,F).
fee(R,F) :- rack(R), usual(F), not agreed(R,_).
filled(R,N) :- rack(R), N = #count { S : holds(R,S,_) }.
goods(R,G) :- rack(R), G = #sum { P,S : holds(R,S,K), blade(K,P,_,_); P,box : box(R,K), chassis(K,P,_) }.
price(R,G+N*F) :- goods(R,G), filled(R,N), fee(R,F).
draw(R,D) :- rack(R), D = #sum { W,S : holds(R,S,K), blade(K,_,W,_) }.
:- draw(R,D), box(R,K), chassis(K,_,Supply), D > Supply.
:- budget(B), #sum { P,R : price(R,P) } > B.
:- cores(N), not N <= #sum { C,R,S : holds(R,S,K), blade(K,_,_,C) }.
#show box/2. #show holds/3. #show price/2.
