% The fewest sessions in which no two exams clash. The textbook: first-fit, most clashes first.
{ sits(E,S) } :- exam(E), session(S).
placed(E) :- sits(E,_).
:- exam(E), not placed(E).
:- sits(E,S), sits(E,T), S < T.
:- clash(E,F), sits(E,S), sits(F,S).
#minimize { 1,S : sits(_,S) }.
#show sits/2.
