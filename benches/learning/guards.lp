% The fewest guards that watch every corridor. The textbook: the room with most corridors that are not watched yet.
guard(R) :- room(R), not empty(R).
empty(R) :- room(R), not guard(R).
watched(A,B) :- corridor(A,B), guard(A).
watched(A,B) :- corridor(A,B), guard(B).
:- corridor(A,B), not watched(A,B).
#minimize { 1,R : guard(R) }.
#show guard/1.
