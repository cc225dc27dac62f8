% Pick numbers with an even sum. The directives are those of Example 3 in Taupe et al., "Exploiting Partial Knowledge
% in Declarative Domain-Specific Heuristics for ASP" (ICLP 2019). examples-c/steps.c steps through the search.
{ a(2; 4; 5; 6; 8) }.
:- Sum = #sum { X : a(X) }, Sum \ 2 = 1.

% Applicable from the start, but outweighed.
#heuristic a(5). [1]

% Applicable from the start too, since `not` holds for an atom that is still unassigned.
#heuristic a(4) : not a(5). [2]

% A minus in the head decides the atom false.
#heuristic -a(5) : a(4). [2]

% A minus in the condition asks for a false atom, and a plus for one that is true and derived.
#heuristic a(6) : -a(5), +a(4). [2]
