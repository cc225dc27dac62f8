% Each table chooses its number of chairs, and the space is the sum over the tables.
size(0;2..5).
1 { chairs(T,N) : size(N) } 1 :- table(T).
chair(T,1..N) :- chairs(T,N).
takes(T,N*W) :- chairs(T,N), width(W).
space(S) :- S = #sum { X,T : takes(T,X) }.
:- wanted(S), not space(S).
#show chair/2. #show space/1.
