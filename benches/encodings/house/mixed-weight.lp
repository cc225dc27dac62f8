% An addition to house-directives.lp that outweighs its ways to open a cabinet or a room. Each weight mixes two
% variables that no literal joins, so the instances cannot be ordered by one variable.
#heuristic in(X,C) : thing(X), not T stored(X), cabinet(C), not used(C). [X-C@5]
#heuristic at(C,R) : used(C), not T located(C), room(R), not occupied(R). [2*C-R@2]
