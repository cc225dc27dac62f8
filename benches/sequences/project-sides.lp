% Side rules: a task may be rushed, which halves it and takes more of a budget and of each resource. Some must not overlap.
mode(J,plain,D,0) :- task(J,D).
mode(J,rushed,D/2,1) :- task(J,D), D > 3.
{ in(J,M) : mode(J,M,_,_) } = 1 :- task(J,_).
{ start(J,0..H) } = 1 :- task(J,_), horizon(H).
end(J,S+D) :- start(J,S), in(J,M), mode(J,M,D,_).
needs(J,R,A+X) :- in(J,M), mode(J,M,_,X), uses(J,R,A).
during(K,J) :- start(J,T), start(K,S), end(K,E), S <= T, T < E.
:- task(J,_), capacity(R,C), #sum { A,K : during(K,J), needs(K,R,A) } > C.
:- #sum { D,J : in(J,rushed), task(J,D) } > 60.
:- during(J,K), |J-K| = 7.
:- follows(K,J), end(J,E), start(K,T), T < E.
makespan(M) :- M = #max { 0; E : end(_,E) }.
#minimize { M : makespan(M) }.
#show start/2. #show in/2.
