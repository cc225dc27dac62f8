% Plain Datalog: no search at all.
path(X,Y) :- edge(X,Y).
path(X,Z) :- path(X,Y), edge(Y,Z).
paths(N) :- N = #count { X,Y : path(X,Y) }.
#show paths/1.
