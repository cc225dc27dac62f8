% A generator's join of wide rows, of which one column counts.
#const n = 40.
row(I,I\5,I\7,I\11) :- I = 1..n.
{ keep(I) } :- row(I,_,_,_).
clash(K) :- keep(I), row(I,K,A,B), keep(J), row(J,K2,C,D), K2 = K+1, row(L,K,A,_).
:- clash(1).
:- not clash(2).
