% Each job has its own latest end, and the makespan is the latest of those.
#include "shop-columns.lp".
job(J) :- step(J,_,_,_).
done(J,T) :- job(J), T = #max { E : busy(_,J,_,_,E) }.
makespan(M) :- M = #max { 0; T : done(_,T) }.
#minimize { M : makespan(M) }.
#show makespan/1.
