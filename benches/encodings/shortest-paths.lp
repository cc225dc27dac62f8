% Dijkstra's algorithm. The possible distances are infinite, so this cannot be grounded in full.
dist(1,0).
{ settle(Y,D+W) } :- dist(X,D), road(X,Y,W).
dist(Y,D) :- settle(Y,D).
settled(X) :- dist(X,_).
:- node(X), not settled(X).
:- dist(X,A), dist(X,B), A < B.
#heuristic settle(Y,D+W) : T dist(X,D), road(X,Y,W), not T settled(Y). [-(D+W)]
#show dist/2.
