% Only the order is guessed. A step starts as soon as all before it have ended, and #edge rules out a cycle.
1 { before((I,K),(J,L)); before((J,L),(I,K)) } 1 :- step(I,K,M,_), step(J,L,M,_), I < J.
before((J,K),(J,K+1)) :- step(J,K+1,_,_), step(J,K,_,_).
#edge (A,B) : before(A,B).
{ start(J,K,0..H-D) } = 1 :- step(J,K,_,D), horizon(H).
:- start(J,K,S), S != #max { 0; T+D : before((I,L),(J,K)), start(I,L,T), step(I,L,_,D) }.
makespan(M) :- M = #max { 0; S+D : start(J,K,S), step(J,K,_,D) }.
#minimize { M : makespan(M) }.
#show start/3. #show makespan/1.
