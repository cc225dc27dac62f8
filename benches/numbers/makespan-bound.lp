% The makespan is guessed, and no end may pass it.
#include "shop-ends.lp".
1 { makespan(T) : time(T) } 1.
:- makespan(M), end(_,_,E), E > M.
:~ makespan(M). [M]
#show makespan/1.
