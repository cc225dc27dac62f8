% Two camps, with as much enmity between them as can be. The textbook: each in turn, away from most of its enemies.
north(P) ; south(P) :- person(P).
:~ enmity(P,Q,W), north(P), south(Q). [-W,P,Q]
:~ enmity(P,Q,W), south(P), north(Q). [-W,P,Q]
#show north/1.
