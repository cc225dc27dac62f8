% Side rules: the time of each visit is guessed within a window, vans must be back in time, and being late costs.
#include "delivery-guessed.lp".
{ at(C,D*(1+C\3)..D*(C\3+3)+100) } = 1 :- distance(0,C,D).
:- go(A,C), at(A,T), at(C,U), distance(A,C,D), U < T+10+D.
:- go(A,0), at(A,T), distance(A,0,D), T+10+D > 4*D+200.
#minimize { T-2*D-100,late,C : at(C,T), distance(0,C,D), T > 2*D+100 }.
