% The fewest slides that sort a board of four rows of three tiles. Tile 0 is the gap, and tile N belongs on square N.
#include <incmode>.

square(0..11).
beside(S,S+1; S+1,S) :- square(S), S\3 < 2.
beside(S,S+3; S+3,S) :- square(S), S < 9.
start(0,9; 1,6; 2,3; 3,2; 4,5; 5,0; 6,1; 7,11; 8,4; 9,10; 10,7; 11,8).
tile(S,N,0) :- start(S,N).

#program step(t).
1 { gap(S,t) : square(S) } 1.
:- gap(S,t), tile(G,0,t-1), not beside(G,S).
:- gap(S,t), tile(S,0,t-2).
tile(S,0,t) :- gap(S,t).
tile(G,N,t) :- gap(S,t), tile(S,N,t-1), tile(G,0,t-1), beside(G,S), N > 0.
tile(S,N,t) :- tile(S,N,t-1), not gap(S,t), N > 0.
:- square(S), not 1 { tile(S,N,t) : square(N) } 1.

#program check(t).
:- query(t), square(S), not tile(S,S,t).

#show gap/2.
