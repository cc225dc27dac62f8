% A generator's constraints, nearly all of which a shorter one subsumes.
#const n = 100.
{ nest(B,1..7) } = 1 :- B = 1..8.
{ noise(1..n) }.
:- nest(A,P), nest(B,P), A < B.
:- nest(A,P), nest(B,P), A < B, noise(K).
