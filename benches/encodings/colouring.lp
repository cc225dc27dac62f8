% Four colours for the nodes of a graph, with different ones at the ends of each edge.
colour(1..4).
1 { paint(N,C) : colour(C) } 1 :- node(N).
:- edge(X,Y), paint(X,C), paint(Y,C).
#show paint/2.
