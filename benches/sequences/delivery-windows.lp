% Side rules: each client has a time window, before which a van waits, and vans cost before distance does.
#include "delivery-loads.lp".
window(C,D*(C\4),D*(C\4+2)+60) :- distance(0,C,D).
arrives(C,D) :- go(0,C), distance(0,C,D).
arrives(C,T+10+D) :- begins(A,T), go(A,C), distance(A,C,D), window(C,_,Close), T+10+D <= Close.
begins(C,T) :- arrives(C,T), window(C,Open,_), T >= Open.
begins(C,Open) :- arrives(C,T), window(C,Open,_), T < Open.
:- demand(C,_), not begins(C,_).
#minimize { 1@1,C : go(0,C) }.
