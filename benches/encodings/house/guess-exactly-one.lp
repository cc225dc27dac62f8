% The guess as choices with bounds.
1 { in(T,C) : cabinet(C) } 1 :- thing(T).
1 { at(C,R) : room(R) } 1 :- used(C).
