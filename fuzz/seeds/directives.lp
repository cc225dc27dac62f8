d(1..3). { p(X) } :- d(X). q(X) :- d(X), not r(X). r(X) :- d(X), not q(X).
#heuristic p(X) : d(X), not +q(X), N = #count { Y : TM p(Y) }. [N+X@1]
#heuristic F q(X) : F p(X), not T r(_). [#random(4,X)+#restarts]
#heuristic -p(X) : d(X). [0@-1]
#heuristic r(X) : d(X), not p(X). [X@2,false]
