% Side rules: a move to another machine takes time, some operations must not share one, and machine 0 has a budget.
#include "flexible-pairs.lp".
:- follows(P,O), on(O,M), on(P,N), M != N, end(O,E), start(P,T), T < E+2.
:- on(O,M), on(O+17,M), O\5 = 0, option(O,N,_), N != M.
only(O,D) :- option(O,0,D), #count { M : option(O,M,_) } = 1.
:- #sum { D,O : on(O,0), option(O,0,D), not only(O,D) } > 25.
