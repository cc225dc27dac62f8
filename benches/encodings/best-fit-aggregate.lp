% Best-fit decreasing, with the load of a bin read from the partial assignment.
{ in(I,B) } :- size(I,_), bin(B).
placed(I) :- in(I,_).
:- size(I,_), not placed(I).
:- in(I,B1), in(I,B2), B1 < B2.
:- bin(B), capacity(C), #sum { S,I : in(I,B), size(I,S) } > C.
#heuristic in(I,B) : size(I,S), bin(B), capacity(C), not +placed(I),
    Load = #sum { S2,J : in(J,B), size(J,S2) }, Load+S <= C. [Load@S]
#show in/2.
