% The most value within a weight. The textbook: by value for each gram.
{ carry(I) } :- item(I,_,_).
:- limit(L), #sum { W,I : carry(I), item(I,W,_) } > L.
#maximize { V,I : carry(I), item(I,_,V) }.
#show carry/1.
