% A machine is a resource, whose load is counted whenever an operation starts on it.
{ start(O,0..H-D) } = 1 :- operation(O,_,D), horizon(H).
:- follows(P,O), start(O,T), start(P,U), operation(O,_,D), U < T+D.
:- start(O,T), operation(O,M,_), #count { P : start(P,S), operation(P,M,D), S <= T, T < S+D } > 1.
makespan(M) :- M = #max { 0; T+D : start(O,T), operation(O,_,D) }.
#minimize { M : makespan(M) }.
#show start/2.
