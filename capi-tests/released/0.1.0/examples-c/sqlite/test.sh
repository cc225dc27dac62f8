#!/bin/sh
# Tests the extension in the sqlite3 shell. Run it from the root of the project, with `make test-sqlite`.
. examples-c/expect.sh

sql() { sqlite3 -batch -bail -nullvalue NULL -cmd '.load build/examples/hunch' :memory: "$@"; }
seating() { sqlite3 -batch -bail :memory: <examples-c/sqlite/seating.sql; }
# Even numbers have no odd sum, but a search needs ages to find that out.
ENDLESS='{ a(1..60) }. :- #sum { 2*(X*X*X*X*X*X*X+X),X : a(X) } != 12345678901233.'

prints 'stove|Max|67
stove|Zoë|8
window|Ann|41
window|Bob|39
window|Ida|70' seating

prints '1|NULL|p(1,"it'"'"'s ü",f(x))|p|1|integer|it'"'"'s ü|f(x)|NULL' \
    sql "SELECT answer, cost, atom, predicate, arg1, typeof(arg1), arg2, arg3, arg4
         FROM hunch('p(N,S,f(x)) :- q(N,S). #show p/3.', 'SELECT ''q'', 1, ''it''''s ü''; -- the end')"
prints 9223372036854775807 sql "SELECT arg1 FROM hunch('', 'SELECT ''q'', 9223372036854775807')"
prints '7|NULL' sql "SELECT atom, predicate FROM hunch('#show 7.')"

# One answer set by default, and an empty one still has a row.
prints 1 sql "SELECT max(answer) FROM hunch('{ a; b; c }.')"
prints 3 sql "SELECT max(answer) FROM hunch('{ a; b; c }.', NULL, 3)"
prints '8|13|12' sql "SELECT max(answer), count(*), count(atom) FROM hunch('{ a; b; c }.') WHERE models = 0"
prints 0 sql "SELECT count(*) FROM hunch('a :- not a.')"
prints 5 sql "SELECT count(*) FROM (SELECT 1 FROM hunch('{ a(1..99) }.', NULL, 0) LIMIT 5)"

prints '1|[0,2]|a(2)' \
    sql "SELECT answer, cost, atom FROM hunch('1 { a(1..9) }. :~ a(1). [1@2] :~ a(X). [X@1]', NULL, 0)"
prints 3 sql "SELECT count(*) FROM hunch('1 { a(1..3) }. :~ a(X). [1,X]', NULL, 0, 'opt-mode=optN, seed=3')"
prints '1|c' sql "SELECT answer, atom FROM hunch('1 { a; b } 1. c :- a. c :- b.', NULL, 0, 'enum-mode=cautious')"

# A parameter may come from another table, and facts from another search.
prints '2|4
3|8' \
    sql "SELECT n, max(answer) FROM (SELECT 2 AS n UNION SELECT 3), hunch('{ a(1..' || n || ') }.', NULL, 0) GROUP BY n"
prints 'b(4)' sql "SELECT atom FROM hunch('', 'SELECT ''b'', arg1 FROM hunch(''a(2+2).'')')"
prints 11 sql "SELECT count(*) FROM hunch(readfile('examples-c/encodings/house.lp')
                   || readfile('examples-c/encodings/house-small.lp')) WHERE predicate = 'in'"

refuses 'program is missing' sql "SELECT * FROM hunch"
refuses 'program is missing' sql "SELECT * FROM hunch(readfile('no-such-file.lp'))"
refuses 'program:1:6' sql "SELECT * FROM hunch('a :- ).')"
refuses 'unsafe' sql "SELECT * FROM hunch('a(X).')"
refuses 'include' sql "SELECT * FROM hunch('#include \"examples-c/encodings/even-sum.lp\".')"
refuses 'no such table: nowhere' sql "SELECT * FROM hunch('', 'SELECT * FROM nowhere')"
refuses 'only read' sql "CREATE TABLE t(x); SELECT * FROM hunch('', 'DELETE FROM t RETURNING x')"
refuses 'column price' sql "SELECT * FROM hunch('', 'SELECT ''p'', 1.5 AS price')"
refuses 'name of a predicate' sql "SELECT * FROM hunch('', 'SELECT 1, 2')"
refuses 'Upper' sql "SELECT * FROM hunch('', 'SELECT ''Upper'', 2')"
refuses 'models must be' sql "SELECT * FROM hunch('a.', NULL, 'all')"
refuses 'no option `colour`' sql "SELECT * FROM hunch('a.', NULL, 1, 'colour=red')"
refuses 'name=value' sql "SELECT * FROM hunch('a.', NULL, 1, 'seed')"
refuses 'unsafe use' sql "CREATE VIEW v AS SELECT * FROM hunch('a.'); SELECT * FROM v"
refuses 'time limit' sql "SELECT * FROM hunch('$ENDLESS', NULL, 1, 'time-limit=0.2')"
refuses 'interrupt' timeout -s INT -k 20 1 \
    sqlite3 -cmd '.load build/examples/hunch' :memory: "SELECT * FROM hunch('$ENDLESS')"

finish
