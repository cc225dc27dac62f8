% The load is checked in each slot of a domain of times.
slot(0..H) :- horizon(H).
{ start(J,0..H-D) } = 1 :- task(J,D), horizon(H).
running(J,T) :- start(J,S), task(J,D), slot(T), S <= T, T < S+D.
:- capacity(R,C), slot(T), #sum { A,J : running(J,T), uses(J,R,A) } > C.
:- follows(K,J), start(J,S), task(J,D), start(K,T), T < S+D.
makespan(M) :- M = #max { T+D : start(J,T), task(J,D) }.
#minimize { M : makespan(M) }.
#show start/2.
