node(1..3).
{ link(X,Y) } :- node(X), node(Y), X < Y.
seen(1). seen(Y) :- seen(X), link(X,Y).
:- node(X), not seen(X).
left :- not right. right :- not left.
up | down :- left. up :- down. down :- up.
#show link/2. #show far(X) : seen(X), not link(1,X).
