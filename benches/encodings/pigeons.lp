% Unsatisfiable: one hole fewer than pigeons.
1 { sits(P,H) : dom(H), H > 1 } 1 :- dom(P).
:- sits(P1,H), sits(P2,H), P1 < P2.
#show sits/2.
