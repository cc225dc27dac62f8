% A permutation with pairwise constraints and a diagonal left out.
#const n = 8.
{ desk(P,1..n) } = 1 :- P = 1..n.
:- desk(P,D), desk(Q,D), P != Q.
:- desk(P,P).
