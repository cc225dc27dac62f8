% A sliding window inside an aggregate.
#const n = 250.
day(1..n).
{ work(D) } :- day(D).
:- day(D), D <= n-6, #count { E : work(E), D <= E, E < D+7 } != 5.
