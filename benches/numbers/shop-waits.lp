% What is guessed is how long each step waits. Its start follows from the step before.
{ wait(J,K,0..H) } = 1 :- step(J,K,_,_), horizon(H).
start(J,0,W) :- wait(J,0,W).
start(J,K,E+W) :- end(J,K-1,E), wait(J,K,W).
end(J,K,S+D) :- start(J,K,S), step(J,K,_,D).
:- end(_,_,E), horizon(H), E > H.
:- step(I,K,M,_), step(J,L,M,_), I < J, start(I,K,S), end(I,K,E), start(J,L,T), end(J,L,F), not E <= T, not F <= S.
#show start/3.
