% Constraints of growing size, each of which meets conflicts in its turn.
#const n = 60.
vertex(1..n).
{ shade(V,1..4) } = 1 :- vertex(V).
:- shade(V,C), shade(V+1,C).
:- shade(V,C), shade(W,C), W = (V*7)\n+1, V != W.
:- shade(V,1), shade(W,1), V < W, (V+W)\3 = 0.
:- shade(V,2), shade(W,2), V < W, (V*W)\11 = 1.
