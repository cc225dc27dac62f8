% The weighted tardiness of the jobs, each of which is due a little after its own work could be done.
{ start(O,0..H-D) } = 1 :- operation(O,_,D), horizon(H).
:- follows(P,O), start(O,T), start(P,U), operation(O,_,D), U < T+D.
:- operation(O,M,D), operation(P,M,E), O < P, start(O,T), start(P,U), T < U+E, U < T+D.
work(O,D) :- operation(O,_,D), not follows(O,_).
work(P,W+D) :- work(O,W), follows(P,O), operation(P,_,D).
due(O,W*13/10) :- work(O,W), not follows(_,O).
late(O,T+D-Due) :- due(O,Due), start(O,T), operation(O,_,D), T+D > Due.
#minimize { L*(1+O\3),O : late(O,L) }.
#show start/2.
