% An order is optional, and its duration depends on the machine. Lateness has one rule for each case.
{ accepted(O) } :- order(O,_,_,_).
{ uses(O,M) : mode(O,M,_) } = 1 :- accepted(O).
duration(O,D) :- uses(O,M), mode(O,M,D).
{ start(O,R..H) } = 1 :- accepted(O), order(O,R,_,_), horizon(H).
end(O,S+D) :- start(O,S), duration(O,D).
:- end(_,E), horizon(H), E > H.
:- uses(O,M), uses(P,M), O != P, start(O,S), end(O,E), start(P,T), S <= T, T < E.
cost(O,E-Due) :- end(O,E), order(O,_,Due,_), E > Due.
cost(O,0) :- end(O,E), order(O,_,Due,_), E <= Due.
cost(O,Fee) :- order(O,_,_,Fee), not accepted(O).
penalty(P) :- P = #sum { C,O : cost(O,C) }.
:- penalty(P), budget(B), P > B.
#show uses/2. #show start/2. #show penalty/1.
