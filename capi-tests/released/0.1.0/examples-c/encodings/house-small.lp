% An instance of house.lp: two people with eleven things.
owner((skis; tent; boots; rope; helmet; stove; map), ann).
owner((cello; scores; lamp; kettle), bob).
thing(T) :- owner(T,_).
long(skis; cello).

cabinet(1..5).
room(1..3).
