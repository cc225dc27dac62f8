% The loads are guessed from a range, and each must equal its sum.
{ on(I,1..2) } = 1 :- weight(I,_).
all(A) :- A = #sum { W,I : weight(I,W) }.
{ load(T,0..A) } = 1 :- T = 1..2, all(A).
:- load(T,L), not L #sum { W,I : on(I,T), weight(I,W) } L.
:- load(1,A), load(2,B), tolerance(D), |A-B| > D.
#show on/2. #show load/2.
