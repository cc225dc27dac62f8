% A square of words. While its cells are lazy, one conflict leads to the next without a decision in between.
#const n = 300.
word(1..n). place(1..5).
letter(W,P,(W*W*P+P*P*W/7+W)\8) :- word(W), place(P).
1 { put(across,I,W) : word(W) } 1 :- place(I).
1 { put(down,I,W) : word(W) } 1 :- place(I).
cell(I,P,L) :- put(across,I,W), letter(W,P,L).
cell(P,I,L) :- put(down,I,W), letter(W,P,L).
:- cell(X,Y,L), cell(X,Y,M), L < M.
