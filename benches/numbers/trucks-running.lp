% Partial sums, with one rule for an item that is on the truck and one for an item that is not.
truck(1..2).
1 { on(I,T) : truck(T) } 1 :- weight(I,_).
partial(T,0,0) :- truck(T).
partial(T,I,S+W) :- partial(T,I-1,S), weight(I,W), on(I,T).
partial(T,I,S) :- partial(T,I-1,S), weight(I,_), not on(I,T).
load(T,S) :- partial(T,I,S), not weight(I+1,_).
:- load(T,A), load(U,B), T != U, tolerance(D), A > B+D.
#show on/2. #show load/2.
