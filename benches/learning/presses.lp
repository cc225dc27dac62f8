% Spread jobs over presses so that the last is done soonest. The textbook: the longest job to the least loaded press.
1 { on(J,P) : press(P) } 1 :- job(J,_).
busy(P,T) :- press(P), T = #sum { D,J : on(J,P), job(J,D) }.
done(E) :- E = #max { T : busy(_,T) }.
#minimize { E : done(E) }.
#show on/2.
