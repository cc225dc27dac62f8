%* terms *% t(f(a,"s\n"),(1,);-g(2),()). % of every kind
u(|X|**2\3, ~X&5?1^2, X/0) :- X = -1..1.
-v(X) :- t(X,_), #inf < X < #sup.
#external e(1..2). [true]
#defined w/1. #project u/3. #program base.
not w(1) :- e(1), #true.
