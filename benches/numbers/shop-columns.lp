% A free choice whose bound is a constraint, and start and end as two columns of one predicate.
{ start(J,K,S) } :- step(J,K,_,D), horizon(H), S = 0..H-D.
:- step(J,K,_,_), not start(J,K,_).
:- start(J,K,S), start(J,K,T), S != T.
busy(M,J,K,S,S+D) :- start(J,K,S), step(J,K,M,D).
:- busy(_,J,K,_,E), busy(_,J,K+1,S,_), S < E.
clash(M) :- busy(M,I,_,S,E), busy(M,J,_,T,_), I != J, S <= T, T < E.
:- clash(_).
#show start/3.
