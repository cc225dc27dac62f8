% A configurator whose product is data. Strings, numbers and the results of formulas all live in value/2.
include(X) :- mandatory(X).
{ include(X) } :- optional(X).
include(X) :- attribute(X,Parent), include(Parent).
:- include(X), needs(X,Y), not include(Y).

{ value(X,V) : option(T,V) } = 1 :- include(X), discrete(X,T).
{ value(X,V) : V = Lo..Hi } = 1 :- include(X), integer(X,Lo,Hi).
value(X,V) :- user(X,V).
value(X,V) :- default(X,V), include(X), not user(X,_).
:- include(X), table(X,Key,T), value(Key,K), value(X,V), not row(T,K,V).

value(F,N) :- number(F,N).
value(F,A+B) :- binary(F,L,"+",R), value(L,A), value(R,B).
value(F,A*B) :- binary(F,L,"*",R), value(L,A), value(R,B).
value(F,N) :- function(F,"sum"), N = #sum { V,X : argument(F,X), value(X,V) }.
value(F,N) :- function(F,"count"), N = #count { X : argument(F,X), include(X) }.

satisfied(F) :- binary(F,L,"=",R), value(L,A), value(R,B), A = B.
satisfied(F) :- binary(F,L,"<=",R), value(L,A), value(R,B), A <= B.
satisfied(F) :- binary(F,L,_,_), not value(L,_).
satisfied(F) :- binary(F,_,_,R), not value(R,_).
:- require(F), not satisfied(F).
