% The house of examples-c/encodings/house.lp without its guess, which one of the files guess-*.lp supplies.
#defined long/1.

stored(T) :- in(T,_).
used(C) :- in(_,C).
high(C) :- in(T,C), long(T).
full(C) :- used(C), #count { T : in(T,C) } >= 5.
:- used(C), #count { T : in(T,C) } > 5.

located(C) :- at(C,_).
occupied(R) :- at(_,R).
taken(R,N) :- occupied(R), N = 3..5, #sum { 1,C : at(C,R); 1,C,high : at(C,R), high(C) } >= N.
:- taken(_,5).

holds(C,P) :- in(T,C), owner(T,P).
belongs(R,P) :- at(C,R), holds(C,P).
:- belongs(R,P), belongs(R,Q), P != Q.

#show in/2.
#show at/2.
#show high/1.
