% Each group has a price, and the total adds up the groups.
1 { take(A) : article(A,G,_) } 1 :- group(G).
price(G,P) :- take(A), article(A,G,P).
total(T) :- #sum { P,G : price(G,P) } = T.
:~ total(T). [T@1]
#show take/1. #show total/1.
