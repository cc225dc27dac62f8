% A goal that is a conditional literal over every item.
#const n = 4000.
item(1..n).
{ bought(I); borrowed(I) } 1 :- item(I).
have(I) :- bought(I).
have(I) :- borrowed(I).
ready :- have(I) : item(I).
:- not ready.
