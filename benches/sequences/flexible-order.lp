% The duration is a predicate, and the order is guessed for the operations that share a machine.
operation(O) :- option(O,_,_).
1 { on(O,M) : option(O,M,_) } 1 :- operation(O).
takes(O,D) :- on(O,M), option(O,M,D).
{ start(O,0..H) } = 1 :- operation(O), horizon(H).
share(O,P) :- on(O,M), on(P,M), O < P.
{ before(O,P); before(P,O) } = 1 :- share(O,P).
:- before(O,P), start(O,S), takes(O,D), start(P,T), T < S+D.
:- follows(P,O), start(O,S), takes(O,D), start(P,T), T < S+D.
makespan(M) :- M = #max { 0; S+D : start(O,S), takes(O,D) }.
#minimize { M : makespan(M) }.
#show on/2. #show start/2.
