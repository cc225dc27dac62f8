% The shortest round trip. The textbook: always to the nearest town that is left.
{ drive(A,B) : road(A,B,_) } = 1 :- town(A).
{ drive(A,B) : road(A,B,_) } = 1 :- town(B).
visited(B) :- drive(1,B).
visited(B) :- visited(A), drive(A,B).
:- town(T), not visited(T).
#minimize { D,A,B : drive(A,B), road(A,B,D) }.
#show drive/2.
