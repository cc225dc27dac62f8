% The guess as even loops through negation. An answer set holds out(T,C) for nearly every pair, so it is quadratic.
in(T,C) :- thing(T), cabinet(C), not out(T,C).
out(T,C) :- thing(T), cabinet(C), not in(T,C).
:- thing(T), not stored(T).
:- in(T,C), in(T,D), C != D.

at(C,R) :- used(C), room(R), not away(C,R).
away(C,R) :- used(C), room(R), not at(C,R).
:- used(C), not located(C).
:- at(C,R), at(C,S), R != S.
