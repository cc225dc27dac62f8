% A city may be left out, at a price.
{ visit(C) } :- city(C).
:- not visit(1).
{ next(A,B) : distance(A,B,_) } = 1 :- visit(A).
{ next(A,B) : distance(A,B,_) } = 1 :- visit(B).
:- next(A,_), not visit(A).
:- next(_,B), not visit(B).
seen(1).
seen(B) :- seen(A), next(A,B).
:- visit(C), not seen(C).
#minimize { D,A,B : next(A,B), distance(A,B,D); 50+C\5*60,C : city(C), not visit(C) }.
#show next/2.
