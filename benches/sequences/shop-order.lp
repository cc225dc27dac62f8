% The order on a machine is guessed, ends are a predicate, and so is a guessed makespan.
time(0..H) :- horizon(H).
1 { start(O,T) : time(T) } 1 :- operation(O,_,_).
end(O,T+D) :- start(O,T), operation(O,_,D).
1 { before(O,P); before(P,O) } 1 :- operation(O,M,_), operation(P,M,_), O < P.
before(O,P) :- follows(P,O).
:- before(O,P), end(O,E), start(P,S), S < E.
1 { makespan(T) : time(T) } 1.
:- makespan(M), end(_,E), E > M.
:~ makespan(M). [M]
#show start/2.
