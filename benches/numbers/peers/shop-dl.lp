% The job shop in difference logic, for clingo-dl. `last` is no earlier than any end.
&diff { 0 - start(J,K) } <= 0 :- step(J,K,_,_).
&diff { start(J,K) - last } <= -D :- step(J,K,_,D), not step(J,K+1,_,_).
&diff { last - 0 } <= H :- horizon(H).
&diff { start(J,K) - start(J,K+1) } <= -D :- step(J,K,_,D), step(J,K+1,_,_).
{ before(I,K,J,L) } :- step(I,K,M,_), step(J,L,M,_), I < J.
before(J,L,I,K) :- step(I,K,M,_), step(J,L,M,_), I < J, not before(I,K,J,L).
&diff { start(I,K) - start(J,L) } <= -D :- before(I,K,J,L), step(I,K,_,D).

#program below(b).
&diff { last - 0 } <= b-1.
