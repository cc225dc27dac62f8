% An operation has a start on each machine that it may take.
operation(O) :- option(O,_,_).
{ on(O,M) : option(O,M,_) } = 1 :- operation(O).
{ begins(O,M,0..H) } = 1 :- on(O,M), horizon(H).
start(O,T) :- begins(O,_,T).
end(O,T+D) :- begins(O,M,T), option(O,M,D).
:- follows(P,O), end(O,E), start(P,T), T < E.
:- begins(O,M,S), option(O,M,D), begins(P,M,T), O != P, S <= T, T < S+D.
makespan(M) :- M = #max { 0; E : end(_,E) }.
#minimize { M : makespan(M) }.
#show on/2. #show start/2.
