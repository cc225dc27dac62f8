% Reach every village at the least rent. The textbook: the least rent for each village that is newly reached.
{ build(M) } :- rent(M,_).
served(V) :- build(M), reaches(M,V).
:- village(V), not served(V).
:~ build(M), rent(M,R). [R,M]
#show build/1.
