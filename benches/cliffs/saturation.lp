% Many minimality checks of one disjunctive program.
% options: 300
#const n = 1500.
{ outer(1..10) }.
yes(X) ; no(X) :- X = 1..n.
full :- yes(X), no(X+1).
full :- no(1).
full :- yes(n).
yes(X) :- full, X = 1..n.
no(X) :- full, X = 1..n.
:- not full.
