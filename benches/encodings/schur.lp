% Split 1..n into four parts, none of which holds X, Y and X+Y. That is possible up to n = 44.
1 { part(X,P) : P = 1..4 } 1 :- dom(X).
:- part(X,P), part(Y,P), part(X+Y,P), X <= Y.
#show part/2.
