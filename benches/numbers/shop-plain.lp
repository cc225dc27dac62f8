% Step K of job J takes machine M for a time of D.
{ start(J,K,0..H-D) } = 1 :- step(J,K,_,D), horizon(H).
:- start(J,K,S), step(J,K,_,D), start(J,K+1,T), S+D > T.
:- step(I,K,M,D), step(J,L,M,E), I < J, start(I,K,S), start(J,L,T), S+D > T, T+E > S.
#show start/3.
