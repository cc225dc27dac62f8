% The heaviest and the lightest load are helpers, and so is the gap between them.
truck(1..2).
on(I,1) :- weight(I,_), not on(I,2).
on(I,2) :- weight(I,_), not on(I,1).
load(T,L) :- truck(T), L = #sum+ { W,I : weight(I,W), on(I,T) }.
heaviest(H) :- H = #max { L : load(_,L) }.
lightest(S) :- S = #min { L : load(_,L) }.
gap(H-S) :- heaviest(H), lightest(S).
fair :- gap(G), tolerance(T), G <= T.
:- not fair.
#show on/2. #show load/2.
