% An open shop: the operations of a job come in any order, but one at a time.
job(O,O) :- operation(O,_,_), not follows(O,_).
job(P,J) :- job(O,J), follows(P,O).
rival(O,P) :- job(O,J), job(P,J), O < P.
rival(O,P) :- operation(O,M,_), operation(P,M,_), O < P.
{ start(O,0..H-D) } = 1 :- operation(O,_,D), horizon(H).
apart(O,P) :- rival(O,P), start(O,S), start(P,T), operation(O,_,D), S+D <= T.
apart(O,P) :- rival(O,P), start(O,S), start(P,T), operation(P,_,E), T+E <= S.
:- rival(O,P), not apart(O,P).
makespan(M) :- M = #max { T+D : start(O,T), operation(O,_,D) }.
#minimize { M : makespan(M) }.
#show start/2.
