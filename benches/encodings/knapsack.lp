% The largest item that still fits goes in. The knapsack takes half of all that there is.
limit(Total/2) :- Total = #sum { S,I : size(I,S) }.
{ take(I) } :- size(I,_).
:- limit(L), #sum { S,I : take(I), size(I,S) } > L.
#heuristic take(I) : size(I,S). [S]
#show take/1.
