% The latest end is an aggregate.
#include "shop-plain.lp".
makespan(M) :- M = #max { S+D : step(J,K,_,D), start(J,K,S) }.
#minimize { M : makespan(M) }.
#show makespan/1.
