% A machine is a resource, and its load is checked whenever a step starts on it.
{ start(J,K,S) : S = 0..H } :- step(J,K,_,_), horizon(H).
:- step(J,K,_,_), not 1 { start(J,K,S) : S = 0..H } 1, horizon(H).
:- start(J,K,S), step(J,K,_,D), horizon(H), S+D > H.
ready(J,K+1,S+D) :- start(J,K,S), step(J,K,_,D).
:- start(J,K,S), ready(J,K,R), S < R.
:- start(I,K,T), step(I,K,M,_), #sum { 1,J,L : start(J,L,S), step(J,L,M,D), S <= T, T < S+D } > 1.
#show start/3.
