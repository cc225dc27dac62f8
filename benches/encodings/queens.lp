% One queen in each row and column, and no two on a diagonal. The constraint has n^4 candidate instances.
1 { queen(R,C) : dom(C) } 1 :- dom(R).
1 { queen(R,C) : dom(R) } 1 :- dom(C).
:- queen(R1,C1), queen(R2,C2), R1 < R2, R2-R1 = |C2-C1|.
#show queen/2.
