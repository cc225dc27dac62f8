% One choice of a machine and a time.
operation(O) :- option(O,_,_).
{ run(O,M,T) : option(O,M,D), T = 0..H-D } = 1 :- operation(O), horizon(H).
:- follows(P,O), run(O,M,S), option(O,M,D), run(P,_,T), T < S+D.
:- run(O,M,S), option(O,M,D), run(P,M,T), option(P,M,E), O < P, S < T+E, T < S+D.
makespan(X) :- X = #max { 0; S+D : run(O,M,S), option(O,M,D) }.
#minimize { X : makespan(X) }.
#show on(O,M) : run(O,M,_). #show start(O,T) : run(O,_,T). #show.
