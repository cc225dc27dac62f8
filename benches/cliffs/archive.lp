% Many answer sets beside many facts.
% options: 0
#const n = 20000.
record(1..n,filed).
{ flag(1..11) }.
#show flag/1.
