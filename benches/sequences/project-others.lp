% What the others use as a task starts is a number, and must leave room for the task.
{ start(J,0..H) } = 1 :- task(J,_), horizon(H).
end(J,S+D) :- start(J,S), task(J,D).
taken(J,R,L) :- uses(J,R,_), start(J,T), L = #sum { A,K : uses(K,R,A), K != J, start(K,S), end(K,E), S <= T, T < E }.
:- taken(J,R,L), uses(J,R,A), capacity(R,C), L+A > C.
:- follows(K,J), end(J,E), start(K,T), E > T.
:~ M = #max { 0; E : end(_,E) }. [M]
#show start/2.
