#const n = 3.
1 { p(X) : X = 1..n } 2.
total(S) :- S = #sum { X : p(X); -1,a : not p(2) }.
low :- not 1 < #min { X : p(X) } <= 3.
1 <= #sum+ { X : q(X) : p(X) } <= 3 :- low.
all :- q(X) : p(X); not not low.
:~ p(X). [X@1,X]
#maximize { 1@2,X : q(X) }.
