% A small contradiction that takes search, beside a large and easy part.
#const n = 40.
{ perch(B,1..7) } = 1 :- B = 1..8.
:- perch(A,P), perch(B,P), A < B.
{ badge(G,1..3) } = 1 :- G = 1..n.
jealous(G) :- badge(G,X), badge(H,Y), G < H, X < Y.
:- jealous(G), G\2 = 0.
