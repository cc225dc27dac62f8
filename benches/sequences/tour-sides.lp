% Side rules: some pairs of legs exclude each other, short legs are rationed, and a turn back costs extra.
#include "tour-reached.lp".
:- next(A,B), next(B,C), (A+B+C)\11 = 0, A < 8.
:- #count { A : next(A,B), distance(A,B,D), D < 60 } > 10.
#minimize { 40,turn,B : next(A,B), next(B,C), B < 4, A < B, C > B }.
