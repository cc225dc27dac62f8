% The same choice, spelled with a free choice and two constraints.
% options: 500
#const n = 4000.
{ guard(P) : P = 1..n }.
guarded :- guard(_).
:- not guarded.
:- 2 { guard(_) }.
#show guard/1.
