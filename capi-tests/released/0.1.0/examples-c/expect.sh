# Assertions for the shell scripts that test the examples. Each takes what is expected, and then a command.
failures=0
passes=0

# verdict STATUS EXPECTED COMMAND...: counts a pass if STATUS is 0, and otherwise shows $output.
verdict() {
    if [ "$1" -eq 0 ]; then
        passes=$((passes + 1))
    else
        failures=$((failures + 1))
        expected=$2
        shift 2
        printf 'FAILED: %s\n--- expected\n%s\n--- got\n%s\n\n' "$*" "$expected" "$output"
    fi
}

# Runs the command that follows the expectation.
capture() {
    shift
    output=$("$@" 2>&1)
}

has() { case $output in *"$1"*) ;; *) return 1 ;; esac; }

# The command succeeds, and prints exactly this.
prints() {
    capture "$@" && [ "$output" = "$1" ]
    verdict $? "$@"
}

# The command succeeds, and prints this among other things.
mentions() {
    capture "$@" && has "$1"
    verdict $? "$@"
}

# The command fails, and prints this among other things.
refuses() {
    ! capture "$@" && has "$1"
    verdict $? "$@"
}

finish() {
    echo "$0: $passes passed, $failures failed"
    [ "$failures" -eq 0 ]
}
