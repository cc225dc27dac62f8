#!/bin/sh
# Tests the examples in C. Run it from the root of the project, with `make test-examples`.
. examples-c/expect.sh

lp=examples-c/encodings
steps=build/examples/steps

mentions 'every rule checked' build/examples/house $lp/house.lp
mentions ', 0 conflicts' build/examples/house $lp/house.lp 100
refuses 'THINGS must be' build/examples/house $lp/house.lp many
refuses 'no-such-file.lp' build/examples/house no-such-file.lp

# The demo's own check has to notice a wrong layout.
sed 's/} > 5\./} > 6./; s/} >= 5\./} >= 6./' $lp/house.lp >build/examples/roomy.lp
refuses 'a cabinet holds too many things' build/examples/house build/examples/roomy.lp 100

mentions "a(4) true, by the directive at $lp/even-sum.lp:10 [2@0]
a(5) false, by the directive at $lp/even-sum.lp:13 [2@0]
a(6) true, by the directive at $lp/even-sum.lp:16 [2@0]" $steps $lp/even-sum.lp

# answer PATTERN FILE...: the matching atoms of the first answer set in order, provided that no conflict came before.
answer() {
    pattern=$1
    shift
    trace=$($steps "$@") && ! echo "$trace" | grep '^conflict' &&
        echo "$trace" | sed -n 's/^answer set: //p' | tr ' ' '\n' | grep -E "$pattern" | LC_ALL=C sort | xargs
}

prints 'at(3,2) at(4,3) at(5,3) in(cello,1) in(rope,4) in(skis,5)' answer '^at\([345]|skis|rope|cello' \
    $lp/house.lp $lp/house-directives.lp $lp/house-small.lp $lp/house-legacy.lp
prints 'on(zone,1,1)' answer 'zone,1,' $lp/partner-units.lp $lp/partner-units-small.lp

# Best-fit decreasing packs 7+3, 6+4 and 5+3+2, whichever bin is which.
sizes_by_bin() {
    answer . $lp/best-fit.lp $lp/best-fit-small.lp | tr ' ' '\n' | tr 'abcdefg' '7654332' |
        awk -F '[(,)]' '{ bin[$3] = bin[$3] $2 } END { for (b in bin) print bin[b] }' | sort | xargs
}
prints '532 64 73' sizes_by_bin

finish
