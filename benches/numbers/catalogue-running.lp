% A free choice, and a running total from group to group.
{ take(A) } :- article(A,_,_).
served(G) :- take(A), article(A,G,_).
:- group(G), not served(G).
:- take(A), take(B), article(A,G,_), article(B,G,_), A < B.
upto(0,0).
upto(G,S+P) :- upto(G-1,S), take(A), article(A,G,P).
total(S) :- upto(G,S), not group(G+1).
#minimize { S : total(S) }.
#show take/1. #show total/1.
