#!/bin/sh
# Tests the examples in C++. Run it from the root of the project, with `make test-cpp`.
. examples-c/expect.sh

menus() { build/examples/menu | grep -c soup; }
prints 2 menus

# The configurator's reply to the last of these commands, with runs of spaces squeezed.
reply() {
    printf '%s\n' "$@" | build/examples/configurator examples-c/encodings/camper.lp | tr -s ' ' |
        awk '/^> / { last = text; text = "" } { text = text $0 "\n" } END { printf "%s", last }'
}

mentions 'roof high (forced) fixed popup' reply 'shower yes'
mentions 'beds 2 3 4 5' reply 'shower yes' undo
mentions 'beds 3 (picked)' reply 'beds 5' 'beds 3'
prints '> You cannot have beds 5 together with shower yes:
 - A shower needs the high roof.
 - A compact van sleeps 2, a long one 3; a pop-up roof adds 2, a high one 1.
Your picks are unchanged.
 "repair 1" gives up shower yes.' reply 'fridge yes' 'shower yes' 'beds 5'
mentions '"repair 2" gives up batteries 1.' reply 'batteries 1' 'heater electric' 'fridge yes'
mentions 'beds 5 (picked)' reply 'shower yes' 'beds 5' 'repair 1'
mentions 'no such repair' reply 'shower yes' 'beds 5' undo 'repair 1'
mentions 'beds 5 (picked)' reply 'shower yes' 'fridge yes' 'drop shower' 'beds 5'
mentions 'no pick for "roof"' reply 'shower yes' 'drop roof'
mentions 'Complete. Price: 50000' reply 'shower yes' cheapest
mentions 'Price: from 39800 to 64690' reply show
mentions 'Complete. Price: 39300' reply 'add roof canvas -500' cheapest
mentions 'A shower needs the high roof' reply 'shower yes' 'add roof canvas 900' 'roof canvas'
mentions 'on offer already' reply 'add roof high 1'
mentions 'no feature "sauna"' reply 'add sauna yes 9000'
mentions 'roof popup 4200' reply roof
mentions 'not on offer' reply 'beds 9'
mentions 'no feature or command' reply sauna
mentions 'nothing to undo' reply undo
refuses 'no product' build/examples/configurator examples-c/encodings/even-sum.lp

finish
