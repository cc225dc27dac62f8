% Side rules: set-up times between kinds of operations, a break on each machine, and a second level of costs.
#include "shop-pairs.lp".
setup(O,P,(O+2*P)\7) :- operation(O,M,_), operation(P,M,_), O != P.
:- setup(O,P,G), operation(O,_,D), start(O,T), start(P,U), T <= U, U < T+D+G.
break(M,100+20*M,130+20*M) :- operation(_,M,_).
:- break(M,From,To), operation(O,M,D), start(O,T), T < To, From < T+D.
#minimize { T@-1,O : start(O,T), not follows(_,O) }.
