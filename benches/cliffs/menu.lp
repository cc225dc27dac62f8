% Three wide choices, of which constraints leave few values.
% options: 300
#const n = 2000.
course(starter; main; dessert).
dish(1..n).
{ serve(C,D) : dish(D) } = 1 :- course(C).
:- serve(_,D), D\97 != 0.
#show serve/2.
