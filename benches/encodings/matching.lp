% Each number in turn gets the greatest partner that is still free.
1 { pair(X,Y) : dom(Y) } 1 :- dom(X).
:- pair(X,Z), pair(Y,Z), X != Y.
#heuristic pair(X,Y) : dom(X), dom(Y), not T pair(X,_), not T pair(_,Y). [Y@-X]
#show pair/2.
