% Partner units: wire the zones of a building, and the sensors that watch them, to control units.
%
%     hunch partner-units.lp partner-units-small.lp
%
% Input
%   connected(Z,S)   The sensor S watches the zone Z. Zones are numbers.
%   unit(U)          U is a unit that may be used. Units are numbered from 1.
%
% Output
%   on(K,X,U)        X, which is of the kind K (zone or sensor), is wired to the unit U.
%   partners(U,V)    The units U and V talk to each other.

% Zones and sensors follow the same rules, so both are elements, and links go both ways.
link(zone,Z,sensor,S) :- connected(Z,S).
link(sensor,S,zone,Z) :- connected(Z,S).
element(K,X) :- link(K,X,_,_).
kind(zone; sensor).

% Any element may be on any unit (the braces make a choice), and the two constraints leave exactly one unit for each.
{ on(K,X,U) } :- element(K,X), unit(U).
wired(K,X) :- on(K,X,_).
:- element(K,X), not wired(K,X).
:- on(K,X,U), on(K,X,V), U < V.

% A unit has at most 2 zones and 2 sensors.
used(U) :- on(_,_,U).
:- used(U), kind(K), #count { X : on(K,X,U) } > 2.

% The units of linked elements are the same or partners, and a unit has at most 2 partners.
partners(U,V) :- on(K,X,U), link(K,X,L,Y), on(L,Y,V), U != V.
:- used(U), #count { V : partners(U,V) } > 2.

#show on/3.
#show partners/2.

% --- Directives: sweep through the building, and string the units into a chain ---
%
% The solver follows the applicable directive with the highest [weight@level]. Conditions read what it has decided so
% far: `not full(K,U)` is "not full yet", and `not T wired(L,Y)` is "not wired yet". Without the T, the first
% constraint above would make `wired` count as true from the start.
full(K,U) :- used(U), kind(K), #count { X : on(K,X,U) } >= 2.
in_reach(1).
in_reach(U+1) :- used(U).

% The neighbours of an element go on its unit, or else on the next. Units with small numbers are served first.
#heuristic on(L,Y,U)   : on(K,X,U), link(K,X,L,Y), not T wired(L,Y), not full(L,U).   [-2*U@3]
#heuristic on(L,Y,U+1) : on(K,X,U), link(K,X,L,Y), not T wired(L,Y), not full(L,U+1). [-2*U-1@3]

% When no neighbour is left, as at the start, the zone with the least number opens the next empty unit.
#heuristic on(zone,Z,U) : element(zone,Z), not T wired(zone,Z), in_reach(U), not used(U). [-Z@2]

% In the end, all other pairs are false.
#heuristic F on(K,X,U) : element(K,X), unit(U). [0@1]
