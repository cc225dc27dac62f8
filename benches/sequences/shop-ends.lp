% Ends are guessed, and no operation may start while another runs on its machine.
{ end(O,D..H) } = 1 :- operation(O,_,D), horizon(H).
start(O,E-D) :- end(O,E), operation(O,_,D).
:- follows(P,O), end(O,E), start(P,S), not E <= S.
clash(M) :- operation(O,M,_), operation(P,M,_), O != P, start(O,S), end(O,E), start(P,T), S <= T, T < E.
:- clash(_).
:~ M = #max { 0; E : end(_,E) }. [M]
#show start/2.
