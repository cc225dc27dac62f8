% A product of many features, for the benchmark of clicks. An option is a value of a feature.
%
%   option(F,V)          V is a value of the feature F.
%   standard(F)          Every product has F.
%   brings(F,V,G)        A product has the feature G if it has this option.
%   needs(F,V,G,W)       With this option, G must take one of the values W listed for it.
%   excludes(F,V,G,W)    The two options do not go together.
%   draws(F,V,M,A)       The option draws the current A in the module M.
%   supplies(M,A)        The module M supplies the current A.

present(F) :- standard(F).
present(G) :- pick(F,V), brings(F,V,G).
1 { pick(F,V) : option(F,V) } 1 :- present(F).

served(F,V,G) :- needs(F,V,G,W), pick(G,W).
:- pick(F,V), needs(F,V,G,_), not served(F,V,G).
:- pick(F,V), pick(G,W), excludes(F,V,G,W).
:- supplies(M,Most), #sum { A,F : pick(F,V), draws(F,V,M,A) } > Most.

#show pick/2.
