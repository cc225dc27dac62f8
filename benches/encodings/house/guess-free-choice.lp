% The guess as free choices with conditions, cut down by counting.
{ in(T,C) : thing(T), cabinet(C) }.
:- thing(T), #count { C : in(T,C) } != 1.

{ at(C,R) : room(R) } :- used(C).
:- used(C), #count { R : at(C,R) } != 1.
