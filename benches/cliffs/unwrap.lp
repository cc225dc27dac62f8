% An equation on terms whose parts are listed before the whole.
#const n = 3000.
colour(1..n). size(1..n).
article(shirt(C,1+(7*C)\n)) :- colour(C).
{ stocked(A) } :- article(A).
offered(C) :- colour(C), size(S), A = shirt(C,S), stocked(A).
:- colour(C), not offered(C).
