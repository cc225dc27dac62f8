% A generator's chains of copies between the choices and their constraints.
#const n = 1000.
{ place(B,1..7) } = 1 :- B = 1..8.
copy(B,P,0) :- place(B,P).
copy(B,P,K+1) :- copy(B,P,K), K < n/4.
:- copy(A,P,n/4), copy(B,P,n/4), A < B.
