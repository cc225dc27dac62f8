% A camper van, for the configurator in examples-c/configurator.cpp. That program knows nothing of vans: it works with
% any encoding that shows offer/4 and pick/2 as this one does.

% offer(Feature, Value, Price, Position): the catalogue, with the feature's position in the list.
offer(van,compact,38000,1). offer(van,long,44500,1).
offer(roof,fixed,0,2).      offer(roof,popup,4200,2).    offer(roof,high,5600,2).
offer(beds,N,450*N,3)       :- N = 2..5.
offer(kitchen,none,0,4).    offer(kitchen,gas,1900,4).   offer(kitchen,induction,2600,4).
offer(fridge,no,0,5).       offer(fridge,yes,850,5).
offer(heater,none,0,6).     offer(heater,diesel,1500,6). offer(heater,electric,600,6).
offer(shower,no,0,7).       offer(shower,yes,3100,7).
offer(batteries,N,900*N,8)  :- N = 1..4.
offer(solar,N,380*N,9)      :- N = 0..3.

% A van has exactly one value of each feature. The cheapest is the best.
1 { pick(F,V) : offer(F,V,_,_) } 1 :- offer(F,_,_,_).
#minimize { P,F : pick(F,V), offer(F,V,P,_) }.

% The configurator tells the range of this number.
total(T) :- T = #sum { P,F : pick(F,V), offer(F,V,P,_) }.

% When picks clash, the solver names the instances of constraints that are to blame, with the values of their variables.
% The configurator prints the variable Why.
:- broken(R), rule(R,Why).

rule(sleep, "A compact van sleeps 2, a long one 3; a pop-up roof adds 2, a high one 1.").
berths(van,compact,2). berths(van,long,3). berths(roof,popup,2). berths(roof,high,1).
broken(sleep) :- pick(beds,N), #sum { B,F : pick(F,V), berths(F,V,B) } < N.

rule(headroom, "A shower needs the high roof.").
broken(headroom) :- pick(shower,yes), not pick(roof,high).

rule(hot_water, "A shower needs a heater for its water.").
broken(hot_water) :- pick(shower,yes), pick(heater,none).

rule(fridge, "The fridge is built into the kitchen.").
broken(fridge) :- pick(fridge,yes), pick(kitchen,none).

rule(roof_load, "A pop-up roof carries at most 1 solar panel.").
broken(roof_load) :- pick(solar,N), N > 1, pick(roof,popup).

rule(roof_space, "A compact van has space for at most 2 solar panels.").
broken(roof_space) :- pick(solar,N), N > 2, pick(van,compact).

rule(power, "Power: battery +2, solar +1, induction -4, electric heater -5, fridge -1.").
gives(batteries,N,2*N) :- offer(batteries,N,_,_).
gives(solar,N,N)       :- offer(solar,N,_,_).
gives(kitchen,induction,-4). gives(heater,electric,-5). gives(fridge,yes,-1).
broken(power) :- #sum { E,F : pick(F,V), gives(F,V,E) } < 0.

rule(payload, "A compact van carries 200 kg: battery 40, kitchen 50, shower 90.").
weighs(batteries,N,40*N) :- offer(batteries,N,_,_).
weighs(kitchen,(gas; induction),50). weighs(shower,yes,90).
broken(payload) :- pick(van,compact), #sum { W,F : pick(F,V), weighs(F,V,W) } > 200.

#show offer/4.
#show pick/2.
