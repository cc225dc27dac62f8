% The tables as data for the configurator. The user has set a value that is also chosen from a range.
#include "parts/configurator.lp".
optional(chair(T,(1;3..5))) :- table(T).
attribute(chair(T,2),chair(T,1)) :- table(T).
needs(chair(T,C),chair(T,C-1)) :- table(T), C = 3..5.
function(chairs,"count").
argument(chairs,chair(T,1..5)) :- table(T).
mandatory(space).
integer(space,0,5*N*W) :- width(W), N = #count { T : table(T) }.
user(space,S) :- wanted(S).
number(width,W) :- width(W).
binary(taken,chairs,"*",width; fits,space,"=",taken).
require(fits).

#show.
#show chair(T,C) : include(chair(T,C)).
#show space(S) : value(space,S).
