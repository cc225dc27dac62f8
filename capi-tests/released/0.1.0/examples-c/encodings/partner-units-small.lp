% An instance of partner-units.lp: five zones in a row, each with a window, and with a door to the next.
connected(Z, window(Z)) :- Z = 1..5.
connected((Z; Z+1), door(Z)) :- Z = 1..4.
unit(1..5).
