% No job may wait between two of its operations.
#include "shop-pairs.lp".
:- follows(P,O), start(O,T), start(P,U), operation(O,_,D), U > T+D.
