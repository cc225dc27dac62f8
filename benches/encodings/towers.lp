% The fewest moves that take a tower of n discs from the first of four pegs to the last. Disc 1 is the smallest.
#include <incmode>.
#const n = 8.

peg(1..4). disc(1..n).
on(D,1,0) :- disc(D).

#program step(t).
1 { lift(D,t) : disc(D) } 1.
1 { target(P,t) : peg(P) } 1.
on(D,P,t) :- lift(D,t), target(P,t).
on(D,P,t) :- on(D,P,t-1), not lift(D,t).
% Before the move, the peg has this disc or a smaller one.
covered(D,P,t) :- on(D,P,t-1).
covered(D+1,P,t) :- covered(D,P,t), D < n.
:- lift(D,t), on(D,P,t-1), covered(D-1,P,t).
:- lift(D,t), target(P,t), covered(D,P,t).
:- disc(D), not 1 { on(D,P,t) : peg(P) } 1.

#program check(t).
:- query(t), disc(D), not on(D,4,t).

#show lift/2. #show target/2.
