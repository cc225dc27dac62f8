% Many independent choices with costs, whose cheapest option is free.
#const n = 150.
price(I,S,(I+S)\4) :- I = 1..n, S = 1..4.
{ buy(I,S) : price(I,S,_) } = 1 :- I = 1..n.
:~ buy(I,S), price(I,S,P). [P,I]
