% An addition to house-directives.lp: a thing follows the one numbered before it. That is a conflict wherever the
% owner changes, so the number of conflicts grows with the house.
#heuristic in(X+1,C) : T in(X,C), thing(X+1), not T stored(X+1), not full(C). [0@10]
