% Keep edges so that every node keeps one and no directed triangle remains.
{ keep(X,Y) } :- edge(X,Y).
touched(X) :- keep(X,_).
:- edge(X,_), not touched(X).
:- keep(X,Y), keep(Y,Z), keep(Z,X).
#show keep/2.
