% A permutation flow shop again, as a position for each job and a start for each position on each machine.
step(O,O,0) :- operation(O,_,_), not follows(O,_).
step(P,J,K+1) :- step(O,J,K), follows(P,O).
position(1..N) :- N = #count { J : step(J,J,0) }.
{ at(J,P) : position(P) } = 1 :- step(J,J,0).
{ at(J,P) : step(J,J,0) } = 1 :- position(P).
takes(P,K,D) :- at(J,P), step(O,J,K), operation(O,_,D).
{ start(P,K,0..H) } = 1 :- position(P), step(_,_,K), horizon(H).
:- start(P,K,S), takes(P,K,D), start(P+1,K,T), T < S+D.
:- start(P,K,S), takes(P,K,D), start(P,K+1,T), T < S+D.
:~ M = #max { 0; S+D : start(P,K,S), takes(P,K,D) }. [M]
#show at/2. #show start/3.
