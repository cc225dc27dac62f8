% How a person would tidy the house of house.lp: fill one cabinet after the other, then one room after the other.
%
%     #heuristic HEAD : CONDITION. [WEIGHT@LEVEL]
%
% tells the solver to make HEAD true when CONDITION holds for what it has decided so far. Among the directives that
% apply, it follows one of the highest level, and within that level one of the highest weight. Directives change which
% layout comes first and how fast, never which layouts are correct.
%
% `not full(C)` reads "C is not full yet". The sign in `not T stored(X)` matters: a constraint demands `stored(X)` from
% the start, so the atom is must-be-true at once. It becomes T, true and derived, only when X is really in a cabinet.
%
% Optional input, for a house that is to be reconfigured
%   was_in(X,C)   The thing X used to be in the cabinet C.
%   was_at(C,R)   The cabinet C used to stand in the room R.
#defined was_in/2.
#defined was_at/2.

% --- Things ---

% A thing stays in its old cabinet, if that is still empty, or is its owner's and has space.
#heuristic in(X,C) : was_in(X,C), not T stored(X), not used(C). [0@9]
#heuristic in(X,C) : was_in(X,C), not T stored(X), owner(X,P), holds(C,P), not full(C). [0@9]

% Long things come next, so that they share as few high cabinets as possible. Each goes into a high cabinet of its
% owner, or else opens the empty cabinet with the least number: the weight -C is highest where C is least.
#heuristic in(X,C) : high(C), not full(C), holds(C,P), owner(X,P), long(X), not T stored(X). [0@8]
#heuristic in(X,C) : cabinet(C), not used(C), long(X), not T stored(X). [-C@7]

% The other things fill the gaps, and then further cabinets.
#heuristic in(X,C) : holds(C,P), not full(C), owner(X,P), not T stored(X). [0@6]
#heuristic in(X,C) : cabinet(C), not used(C), thing(X), not T stored(X). [-C@5]

% --- Cabinets ---

% A cabinet stays in its old room, if that is still empty, or is its owner's and has enough slots left.
#heuristic at(C,R) : was_at(C,R), used(C), not T located(C), not occupied(R). [0@4]
#heuristic at(C,R) : was_at(C,R), not T located(C), holds(C,P), belongs(R,P), high(C), not taken(R,3). [1@4]
#heuristic at(C,R) : was_at(C,R), not T located(C), holds(C,P), belongs(R,P), not high(C), not taken(R,4). [0@4]

% The others go into a room of their owner, the high ones first, or else open the empty room with the least number.
#heuristic at(C,R) : belongs(R,P), not taken(R,3), holds(C,P), high(C), not T located(C). [1@3]
#heuristic at(C,R) : belongs(R,P), not taken(R,4), holds(C,P), not high(C), not T located(C). [0@3]
#heuristic at(C,R) : room(R), not occupied(R), used(C), not T located(C). [-R@2]

% --- The rest ---

% Everything has its place, so all other pairs are false. Hunch does that in one step, without listing the pairs.
#heuristic F in(X,C) : thing(X), cabinet(C). [0@1]
#heuristic F at(C,R) : used(C), room(R). [0@1]
