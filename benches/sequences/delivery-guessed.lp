% The load after each client is guessed, and must grow along a route.
1 { go(C,B) : distance(C,B,_) } 1 :- demand(C,_).
1 { go(A,C) : distance(A,C,_) } 1 :- demand(C,_).
{ load(C,Q..K) } = 1 :- demand(C,Q), capacity(K).
:- go(A,C), load(A,L), load(C,M), demand(C,Q), M < L+Q.
:~ go(A,B), distance(A,B,D). [D,A,B]
#show go/2.
