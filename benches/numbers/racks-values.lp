% The racks as data for the configurator. Attributes are guessed from ranges, and tables tie them to the kinds.
#include "parts/configurator.lp".
name(1,"small"; 2,"medium"; 3,"large"; 4,"huge").
option("chassis",N) :- chassis(K,_,_), name(K,N).
option("blade",N) :- blade(K,_,_,_), name(K,N).
row(("chassis","price"),N,P; ("chassis","supply"),N,S) :- chassis(K,P,S), name(K,N).
row(("blade","price"),N,P; ("blade","watts"),N,W; ("blade","cores"),N,C) :- blade(K,P,W,C), name(K,N).
span(T,Lo,Hi) :- row(T,_,_), Lo = #min { V : row(T,_,V) }, Hi = #max { V : row(T,_,V) }.

mandatory(box(R); fee(R); price(R)) :- rack(R).
optional(bay(R,S)) :- rack(R), slot(S).
discrete(box(R),"chassis") :- rack(R).
discrete(bay(R,S),"blade") :- rack(R), slot(S).
attribute((X,A),X) :- discrete(X,T), span((T,A),_,_).
integer((X,A),Lo,Hi) :- discrete(X,T), span((T,A),Lo,Hi).
table((X,A),X,(T,A)) :- discrete(X,T), span((T,A),_,_).
integer(price(R),0,B) :- rack(R), budget(B).
user(fee(R),F) :- agreed(R,F).
default(fee(R),F) :- rack(R), usual(F).

function(goods(R),"sum"; draw(R),"sum"; filled(R),"count") :- rack(R).
function(total,"sum"; cores,"sum").
argument(goods(R),(box(R),"price"); total,price(R)) :- rack(R).
argument(goods(R),(bay(R,S),"price"); draw(R),(bay(R,S),"watts")) :- rack(R), slot(S).
argument(cores,(bay(R,S),"cores"); filled(R),bay(R,S)) :- rack(R), slot(S).
binary(fees(R),filled(R),"*",fee(R); quote(R),goods(R),"+",fees(R)) :- rack(R).
binary(priced(R),price(R),"=",quote(R); powered(R),draw(R),"<=",(box(R),"supply")) :- rack(R).
binary(affordable,total,"<=",budget; enough,wanted,"<=",cores).
number(budget,B) :- budget(B).
number(wanted,N) :- cores(N).
require(priced(R); powered(R)) :- rack(R).
require(affordable; enough).

#show.
#show box(R,K) : value(box(R),N), name(K,N).
#show holds(R,S,K) : value(bay(R,S),N), name(K,N).
#show price(R,P) : value(price(R),P).
