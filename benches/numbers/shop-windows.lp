% The choice itself has both columns, and a conditional literal asks that all pairs are apart.
1 { slot(J,K,S,E) : S = 0..H, E = S+D, E <= H } 1 :- step(J,K,_,D), horizon(H).
precedes(I,K,J,L) :- rival(I,K,J,L), slot(I,K,_,E), slot(J,L,S,_), E <= S.
rival(I,K,J,L) :- step(I,K,M,_), step(J,L,M,_), I != J.
apart(I,K,J,L) :- precedes(I,K,J,L).
apart(I,K,J,L) :- precedes(J,L,I,K).
feasible :- apart(I,K,J,L) : rival(I,K,J,L).
:- not feasible.
:- slot(J,K,_,E), slot(J,K+1,S,_), E > S.
start(J,K,S) :- slot(J,K,S,_).
#show start/3.
