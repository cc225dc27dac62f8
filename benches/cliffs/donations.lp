% A weighted sum that has to reach a high bound, written as a negated aggregate.
#const n = 3000.
offer(D,1+D\7) :- D = 1..n.
accept(D) :- offer(D,_), not decline(D).
decline(D) :- offer(D,_), not accept(D).
:- not 3*n #sum { A,D : accept(D), offer(D,A) }.
