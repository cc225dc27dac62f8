% A product line of n features with ten options each. A module has ten features, and its frame must be long enough for them.
#const n = 30.
option(F*10+K, F) :- F = 0..n-1, K = 0..9.
{ pick(O) : option(O,F) } = 1 :- F = 0..n-1.
:- pick(O), O\10 > 6, pick((O*7919+13) \ (10*n)).
{ length(M,1000..8000) } = 1 :- M = 0..n/10-1.
:- length(M,L), #sum { O*37\400+100,O : pick(O), option(O,M*10..M*10+9) } > L.
price(P) :- P = #sum { O*7907\250000,O : pick(O); 35*L,frame(M) : length(M,L) }.
#show.
