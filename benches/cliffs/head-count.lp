% An assignment from #count, compared afterwards.
#const n = 70.
{ comes(1..n) }.
guests(N) :- N = #count { G : comes(G) }.
:- guests(N), N != n/2.
