% The longest job that is left goes to the machine with the least load.
machine(1..20).
1 { on(J,M) : machine(M) } 1 :- size(J,_).
#heuristic on(J,M) : size(J,S), machine(M), not T on(J,_), Load = #sum { S2,K : on(K,M), size(K,S2) }. [-Load@S]
#show on/2.
