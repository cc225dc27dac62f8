% The latest end, without an aggregate: that of a job after which no other ends.
#include "shop-plain.lp".
done(J,S+D) :- start(J,K,S), step(J,K,_,D), not step(J,K+1,_,_).
outlasted(J) :- done(J,E), done(_,F), F > E.
makespan(E) :- done(J,E), not outlasted(J).
#minimize { M@2 : makespan(M) }.
#show makespan/1.
