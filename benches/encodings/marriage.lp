% Stable marriage: the stability constraint has n^4 instances.
man(M) :- man_score(M,_,_).
woman(W) :- woman_score(W,_,_).
1 { match(M,W) : woman(W) } 1 :- man(M).
:- match(M1,W), match(M2,W), M1 < M2.
:- match(M,W1), match(M1,W), man_score(M,W,A), man_score(M,W1,A1), A > A1,
   woman_score(W,M,B), woman_score(W,M1,B1), B > B1.
#show match/2.
