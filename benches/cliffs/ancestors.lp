% A transitive closure of choices, used to forbid cycles.
#const n = 15.
{ reports(P,Q) : Q = (P-1; P+1), 0 < Q, Q <= n } = 1 :- P = 2..n.
above(P,Q) :- reports(P,Q).
above(P,R) :- reports(P,Q), above(Q,R).
:- above(P,P).
