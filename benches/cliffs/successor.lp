% An arithmetic equation that is not solved for its variable.
#const n = 200.
slot(1..n).
{ busy(T) } :- slot(T).
:- busy(S), busy(T), T-S = 1.
:- slot(S), slot(T), S+T = n+1, not busy(S), not busy(T).
