#!/usr/bin/env bash
# Tests of the command, for what may differ between platforms.
#
#   command.sh FOLDER COMMAND...    with a folder to work in, and the command behind its emulator
. examples-c/expect.sh

encodings=$PWD/examples-c/encodings
cd "$1" || exit
command=("${@:2}")

# Prints the exit code after the output.
hunch() {
    "${command[@]}" "$@"
    echo "exit $?"
}
from_input() { printf '%b' "$1" | hunch "${@:2}"; }

mentions $'p(42)\nSATISFIABLE' from_input 'p(6*7).'
mentions 'p(9223372036854775807)' from_input 'p(9223372036854775806+1).'
mentions 'exit 20' from_input 'a :- not a.'
mentions 'exit 65' from_input 'a :- ).'
mentions ': 92' from_input '1 { q(R,1..8) } 1 :- R = 1..8.
    :- q(R,C), q(S,C), R < S.  :- q(R,C), q(S,D), R < S, S-R = |C-D|.' --models=0 --quiet --parallel-mode=2
mentions 'in(cello,1)' hunch "$encodings"/house{,-directives,-small,-legacy}.lp

# Paths, arguments and output beyond any one code page.
mkdir -p 'größe 家'
echo '#include "часть.lp". #show p/1.' >'größe 家/🏠.lp'
echo 'p(("ü家",c)).' >'größe 家/часть.lp'
echo 'p(X).' >'größe 家/λάθος.lp'
mentions 'p(("ü家","🏠"))' hunch 'größe 家/🏠.lp' -c 'c="🏠"'
mentions 'größe 家/λάθος.lp:1:' hunch 'größe 家/λάθος.lp'
mentions 'нет.lp' hunch 'нет.lp'

# Lines may end in CR LF, after a byte order mark too. Those that are written end in LF, even if they quote a program.
printf '\xef\xbb\xbf%% a comment\r\na.\r\nb :-\r\n  a. %% another\r\n#show b/0.\r\n' >crlf.lp
printf 'a.\r\n\r\nb :- ).\r\n' >broken.lp
carriage_returns() { hunch "$@" 2>&1 | tr -dc '\r' | wc -c; }
mentions $'\nb\nSATISFIABLE' hunch crlf.lp
mentions $'\nb\nSATISFIABLE' from_input "$(cat crlf.lp)"
mentions 'broken.lp:3:6' hunch broken.lp
prints 0 carriage_returns crlf.lp
prints 0 carriage_returns broken.lp

# Sends Ctrl-C once the first answer set is out. Wine turns the signal into the console's event.
interrupted() {
    local line
    echo '{ a(1..60) }. some :- a(_). :- some, #sum { 2*(X*X*X*X*X*X*X+X),X : a(X) } != 12345678901233.
          #heuristic a(1..60). [1,false]' >endless.lp
    rm -f pipe && mkfifo pipe
    timeout --foreground -s KILL 120 "${command[@]}" endless.lp --models=0 >pipe &
    while IFS= read -r line; do
        echo "$line"
        if [[ $line == 'Answer: 1'* ]]; then kill -INT $!; fi
    done <pipe
    wait $!
    echo "exit $?"
}
mentions 'INTERRUPTED' interrupted
has 'exit 11'
verdict $? 'exit 11' interrupted

finish
