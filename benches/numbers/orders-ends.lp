% The end is guessed, the start is computed back from it, and lateness is arithmetic on an absolute value.
1 { refused(O); uses(O,M) : mode(O,M,_) } 1 :- order(O,_,_,_).
1 { end(O,E) : E = 1..H } 1 :- order(O,_,_,_), not refused(O), horizon(H).
start(O,E-D) :- end(O,E), uses(O,M), mode(O,M,D).
:- start(O,S), order(O,R,_,_), S < R.
first(O,P) :- uses(O,M), uses(P,M), O != P, end(O,E), start(P,S), E <= S.
:- uses(O,M), uses(P,M), O < P, not first(O,P), not first(P,O).
late(O,(E-Due+|E-Due|)/2) :- end(O,E), order(O,_,Due,_).
penalty(P) :- P = #sum { L,late,O : late(O,L); F,fee,O : refused(O), order(O,_,_,F) }.
:- penalty(P), budget(B), B < P.
#show uses/2. #show start/2. #show penalty/1.
