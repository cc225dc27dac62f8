% A chain of joins whose inner variables matter to nobody.
#const n = 8.
town(1..n).
road(A,B) :- town(A), town(B), (3*A+B)\10 = 0.
{ toll(A) } :- town(A).
far(A) :- toll(A), road(A,B), road(B,C), road(C,D), road(D,E), toll(E).
:- town(A), A\10 = 1, not far(A).
