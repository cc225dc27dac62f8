% Costs for a house with an old layout: as few cabinets and rooms as will do, and little to carry.
:~ used(C). [10,C,cabinet]
:~ high(C). [5,C,high]
:~ occupied(R). [20,R,room]
:~ was_in(T,C), in(T,D), C != D. [1,T,carried]
:~ was_at(C,R), at(C,S), R != S. [3,C,pushed]
