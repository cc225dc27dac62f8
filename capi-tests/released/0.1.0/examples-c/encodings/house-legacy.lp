% An earlier layout for house-small.lp, which the directives keep as far as they can.
%
%     hunch house.lp house-directives.lp house-small.lp house-legacy.lp
%
% Since then Ann has bought a map, and Bob a cello.
was_in((skis; boots; helmet), 5).
was_in((tent; rope; stove), 4).
was_in((scores; lamp; kettle), 3).
was_at((4; 5), 3).
was_at(3, 2).
