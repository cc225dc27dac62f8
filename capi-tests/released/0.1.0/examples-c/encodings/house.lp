% House configuration: store things in cabinets, and stand the cabinets in rooms.
%
%     hunch house.lp house-directives.lp house-small.lp
%
% Input
%   thing(T)     T is to be stored.
%   owner(T,P)   T belongs to the person P. Every thing has one owner.
%   long(T)      T fits into a high cabinet only.
%   cabinet(C)   C is a cabinet that may be used. Cabinets are numbers.
%   room(R)      R is a room that may be used. Rooms are numbers.
%
% Output
%   in(T,C)      The thing T is in the cabinet C.
%   at(C,R)      The cabinet C stands in the room R.
%   high(C)      The cabinet C is a high one. The others are small.
%
% This file says what a correct layout is. house-directives.lp says how to find one quickly.

% An instance may have no long things.
#defined long/1.

% --- Things go into cabinets ---

% Braces make a choice: any thing may be in any cabinet. A rule that starts with `:-` is a constraint, and throws out
% the layouts in which its body holds. These two leave exactly one cabinet for each thing.
{ in(T,C) } :- thing(T), cabinet(C).
stored(T) :- in(T,_).
:- thing(T), not stored(T).
:- in(T,C1), in(T,C2), C1 < C2.

% A cabinet holds at most 5 things, and is high if one of them is long.
used(C) :- in(_,C).
:- used(C), #count { T : in(T,C) } > 5.
high(C) :- in(T,C), long(T).

% --- Cabinets go into rooms ---

% Each cabinet in use stands in exactly one room.
{ at(C,R) } :- used(C), room(R).
located(C) :- at(C,_).
:- used(C), not located(C).
:- at(C,R1), at(C,R2), R1 < R2.

% A room has 4 slots. Every cabinet takes one, and a high cabinet takes a second.
occupied(R) :- at(_,R).
slot(R,C,1) :- at(C,R).
slot(R,C,2) :- at(C,R), high(C).
:- occupied(R), #count { C,N : slot(R,C,N) } > 4.

% --- Owners keep apart ---

% A room holds the things of one person only. The same then goes for a cabinet; saying so lets the solver notice a
% mistake before the cabinet has a room.
holds(C,P) :- in(T,C), owner(T,P).
:- holds(C,P1), holds(C,P2), P1 < P2.
belongs(R,P) :- at(C,R), holds(C,P).
:- belongs(R,P1), belongs(R,P2), P1 < P2.

% --- What the directives look at ---

% The cabinet C has no space left. At least N slots of the room R are taken.
full(C) :- used(C), #count { T : in(T,C) } >= 5.
taken(R,N) :- occupied(R), N = 3..4, #count { C,S : slot(R,C,S) } >= N.

#show in/2.
#show at/2.
#show high/1.
