% One choice of at most one machine and time. Lateness is a #max, and a refusal is the absence of a run.
time(0..H) :- horizon(H).
{ run(O,M,S) : mode(O,M,D), time(S), S >= R, S+D <= H } 1 :- order(O,R,_,_), horizon(H).
:- run(O,M,S), mode(O,M,D), run(P,M,T), mode(P,M,E), O < P, S < T+E, T < S+D.
late(O,L) :- order(O,_,Due,_), L = #max { 0; S+D-Due : run(O,M,S), mode(O,M,D) }.
lateness(X) :- X = #sum { L,O : late(O,L) }.
fees(Y) :- Y = #sum { Fee,O : order(O,_,_,Fee), not run(O,_,_) }.
penalty(X+Y) :- lateness(X), fees(Y).
:- penalty(P), budget(B), not P <= B.
uses(O,M) :- run(O,M,_).
start(O,S) :- run(O,_,S).
#show uses/2. #show start/2. #show penalty/1.
