% A permutation flow shop: step K of every job is on machine K, and all machines take the jobs in one order.
step(O,O,0) :- operation(O,_,_), not follows(O,_).
step(P,J,K+1) :- step(O,J,K), follows(P,O).
{ before(I,J); before(J,I) } = 1 :- step(I,I,0), step(J,J,0), I < J.
{ start(O,0..H-D) } = 1 :- operation(O,_,D), horizon(H).
:- follows(P,O), start(O,T), start(P,U), operation(O,_,D), U < T+D.
:- before(I,J), step(O,I,K), step(P,J,K), start(O,T), start(P,U), operation(O,_,D), U < T+D.
makespan(M) :- M = #max { T+D : start(O,T), operation(O,_,D) }.
#minimize { M : makespan(M) }.
#show start/2.
