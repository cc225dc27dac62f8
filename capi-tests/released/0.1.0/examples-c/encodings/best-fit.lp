% Bin packing, searched in the order of best-fit decreasing: take the largest item that is left, and put it into the
% fullest bin that has space for it.
%
%     hunch best-fit.lp best-fit-small.lp
%
% Input
%   size(I,S)     The item I has the size S.
%   bin(B)        B is a bin that may be used.
%   capacity(C)   Every bin holds items of the total size C at most.
%
% Output
%   in(I,B)       The item I is in the bin B.

% Each item is in exactly one bin, and no bin overflows.
1 { in(I,B) : bin(B) } 1 :- size(I,_).
:- bin(B), capacity(C), #sum { S,I : in(I,B), size(I,S) } > C.

#show in/2.

% Helpers for the directive. During the search, filled(B,F) becomes true as soon as the items put into B reach F.
placed(I) :- in(I,_).
filled(B,F) :- bin(B), capacity(C), F = 0..C, #sum { S,I : in(I,B), size(I,S) } >= F.

% A condition reads what the solver has decided so far, so `not` means "not yet". The sign T asks for atoms that have
% been derived, and not merely found to be inevitable. The second line thus finds the present fill level F of B.
% In [F@S] the level S counts first, and picks the item; the weight F then picks the bin.
#heuristic in(I,B) : size(I,S), not T placed(I),
                     T filled(B,F), not T filled(B,F+1),
                     capacity(C), F+S <= C. [F@S]
