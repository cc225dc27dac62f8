% The same as mixed-weight.lp, but each weight is a product, so it cannot be split into a part for each variable.
#heuristic in(X,C) : thing(X), not T stored(X), cabinet(C), not used(C). [X*(100000-C)@5]
#heuristic at(C,R) : used(C), not T located(C), room(R), not occupied(R). [C*(100000-R)@2]
