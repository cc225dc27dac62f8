% Many answer sets beside a large table that rules derive, all of it shown.
% options: 0
#const n = 8000.
number(1..n).
square(X,X\1000*(X\1000)) :- number(X).
odd(X) :- number(X), X\2 = 1.
left(I) ; right(I) :- I = 1..10.
