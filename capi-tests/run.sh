#!/bin/sh
# Runs C tests. A test passes if it succeeds in silence, since the library must never print.
# HUNCH_TEST_WRAPPER names a slow tool to run them under, and makes them use smaller counts.
# HUNCH_TEST_EMULATOR names one that is fast enough for the usual counts.
failed=0
for test in "$@"; do
    # shellcheck disable=SC2086 # The wrapper is a command with its options.
    if output=$(timeout 300 $HUNCH_TEST_WRAPPER $HUNCH_TEST_EMULATOR "$test" 2>&1) && [ -z "$output" ]; then
        echo "ok      $test"
    else
        printf 'FAILED  %s\n%s\n' "$test" "$output"
        failed=$((failed + 1))
    fi
done
echo "capi: $(($# - failed)) passed, $failed failed"
[ $failed = 0 ]
