% A domain of times, ends as a second predicate, and a guessed order on each machine.
time(0..H) :- horizon(H).
1 { start(J,K,T) : time(T) } 1 :- step(J,K,_,_).
end(J,K,T+D) :- start(J,K,T), step(J,K,_,D).
:- end(_,_,T), not time(T).
1 { before(I,K,J,L); before(J,L,I,K) } 1 :- step(I,K,M,_), step(J,L,M,_), I < J.
before(J,K,J,K+1) :- step(J,K,_,_), step(J,K+1,_,_).
:- before(I,K,J,L), end(I,K,E), start(J,L,S), S < E.
#show start/3.
