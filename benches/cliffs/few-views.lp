% Projection onto a few atoms beside many hidden choices.
% options: 0 --project
#const n = 3000.
{ lamp(1..7) }.
{ wire(W) } :- W = 1..n.
:- wire(W), wire(W+1), lamp(1+W\7).
#show lamp/1.
