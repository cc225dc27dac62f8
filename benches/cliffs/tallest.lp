% An assignment from #max over many choices.
#const n = 80.
person(P,100+(P*37)\n) :- P = 1..n.
{ team(P) : person(P,_) } = 5.
top(H) :- H = #max { S : team(P), person(P,S) }.
:- top(H), H < 100+n/2.
