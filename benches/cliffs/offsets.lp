% The smallest relation of a body is the one whose variable an equation computes.
#const n = 1000.
package(1..n).
version(P,1..4) :- package(P).
needs(P,V,Q) :- version(P,V), K = 1..2, Q = P+K*K+V, package(Q).
wanted(1).
1 { install(P,V) : version(P,V) } 1 :- wanted(P).
wanted(Q) :- install(P,V), needs(P,V,Q).
