% Many answer sets of one choice among many.
% options: 500
#const n = 4000.
ticket(1..n).
1 { wins(T) : ticket(T) } 1.
#show wins/1.
