% Brave consequences of many small choices.
% options: --enum-mode=brave
#const n = 15.
{ fitted(S,1..20) } = 1 :- S = 1..n.
:- fitted(S,V), fitted(S+1,V).
