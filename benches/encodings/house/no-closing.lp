% Directives that place everything, and leave it to the solver to make the other pairs false.
#heuristic in(X,C) : thing(X), not T stored(X), owner(X,P), holds(C,P), not full(C). [0@4]
#heuristic in(X,C) : thing(X), not T stored(X), cabinet(C), not used(C). [-C@3]
#heuristic at(C,R) : used(C), not T located(C), holds(C,P), belongs(R,P), not taken(R,3). [0@2]
#heuristic at(C,R) : used(C), not T located(C), room(R), not occupied(R). [-R@1]
