#!/bin/sh
# Tests the extension in the sqlite3 shell. Run it from the root of the project, with `make test-sqlite`.
. examples-c/expect.sh

sql() { sqlite3 -batch -bail -nullvalue NULL -cmd '.load build/examples/hunch' :memory: "$@"; }
seating() { sqlite3 -batch -bail :memory: <examples-c/sqlite/seating.sql; }
# There is one pigeon too many, but a search needs ages to find that out.
ENDLESS='1 { in(P,1..13) } 1 :- P = 1..14. :- H = 1..13, 2 { in(P,H) }. :- in(P,P+1).'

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

# The best answer set so far. One pigeon has to stay out, which takes ages to prove.
# Two in one hole make a cycle, which no linear bound sees.
CROWDED='{ in(P,1..13) } 1 :- P = 1..14. :~ P = 1..14, not in(P,_). [1,P]
         #edge (P,Q) : in(P,H), in(Q,H), P != Q. #heuristic in(P,P) : P = 1..13.'
SHOP='1 { a(1..3) } 1. :~ a(X). [X/2]'
prints '1|[1]|0|13' sql "SELECT max(answer), cost, optimal, count(*)
                         FROM hunch('$CROWDED', NULL, 0, 'time-limit=1 at-limit=best')"
prints '[0]|1' sql "SELECT cost, optimal FROM hunch('$SHOP', NULL, 0, 'time-limit=100 at-limit=best')"
prints '2|1' sql "SELECT max(answer), min(optimal) FROM hunch('$SHOP :- a(1).', NULL, 0, 'at-limit=best opt-mode=optN')"
prints '4|NULL' sql "SELECT max(answer), optimal FROM hunch('{ a; b }.', NULL, 0, 'at-limit=best')"
prints 'a(1)' sql "SELECT atom FROM hunch('$SHOP') WHERE optimal = 1"
prints '3|0' sql "SELECT max(answer), max(optimal) FROM hunch('$SHOP', NULL, 0, 'opt-mode=enum')"
prints 'a(1)' sql "SELECT atom FROM hunch('$SHOP', NULL, 0, 'opt-mode=enum,0,-1,seed=1')"
refuses 'time limit' sql "SELECT * FROM hunch('$CROWDED', NULL, 1, 'time-limit=0.2')"
refuses 'time limit' sql "SELECT * FROM hunch('$ENDLESS :~ in(1,1). [1]', NULL, 1, 'time-limit=0.2 at-limit=best')"
refuses 'at-limit must be' sql "SELECT * FROM hunch('a.', NULL, 1, 'at-limit=first')"
refuses 'interrupt' timeout -s INT -k 20 1 \
    sqlite3 -cmd '.load build/examples/hunch' :memory: "SELECT * FROM hunch('$CROWDED', NULL, 1, 'at-limit=best')"

# A parameter may come from another table, and facts from another search.
prints '2|4
3|8' \
    sql "SELECT n, max(answer) FROM (SELECT 2 AS n UNION SELECT 3), hunch('{ a(1..' || n || ') }.', NULL, 0) GROUP BY n"
prints 'b(4)' sql "SELECT atom FROM hunch('', 'SELECT ''b'', arg1 FROM hunch(''a(2+2).'')')"
prints 11 sql "SELECT count(*) FROM hunch(readfile('examples-c/encodings/house.lp')
                   || readfile('examples-c/encodings/house-small.lp')) WHERE predicate = 'in'"

# Outer joins, with parameters from the other table, and with the other table found by a parameter.
JOBS="CREATE TABLE jobs(n, text); INSERT INTO jobs VALUES (1, 'a(1).'), (2, 'a :- not a.'), (3, 'a(3;4).');"
rows() { sql "$JOBS" "$@" | xargs; }
prints '1|1 2|NULL 3|3 3|4' rows "SELECT n, arg1 FROM jobs LEFT JOIN hunch(text) ORDER BY 1, 2"
prints '1|1 2|NULL 3|4' rows "SELECT n, arg1 FROM jobs LEFT JOIN hunch(text) ON arg1 = 1 OR arg1 > n ORDER BY 1"
prints '1|1' rows "SELECT n, arg1 FROM hunch('a(1).') LEFT JOIN jobs ON text = program"
prints '1|1 2|NULL 3|NULL' rows "SELECT n, arg1 FROM jobs LEFT JOIN hunch('a(1).') ON program = text ORDER BY 1"
prints '1|1 2|NULL 3|NULL' rows "SELECT a.n, arg1 FROM jobs a LEFT JOIN hunch(a.text) ON arg1 < 3
                                 JOIN jobs b ON b.text = program OR (program IS NULL AND b.n = a.n) ORDER BY 1"
prints '1|1' rows "SELECT n, arg1 FROM hunch('a(1).') CROSS JOIN jobs WHERE text = program"
prints '1|1 9|NULL' rows "SELECT column1, arg1 FROM (VALUES (1), (9)) LEFT JOIN jobs ON n = column1
                          LEFT JOIN hunch(coalesce(text, ':- #true.')) ORDER BY 1"

# Each branch of an OR may have its own parameters. No row is lost, and none comes twice.
prints 'a b' rows "SELECT atom FROM hunch WHERE program = 'a.' OR (program = 'b.' AND models = 2) ORDER BY 1"
prints '1 3 4' rows "SELECT arg1 FROM hunch
                     WHERE (program = 'a(1..4).' AND arg1 != 2) OR (program = 'a(1..4).' AND arg1 > 3) ORDER BY 1"
prints '1|1 2|0 3|3 3|4' rows "SELECT n, arg1 FROM jobs LEFT JOIN hunch
                               ON (program = text AND models = 1) OR (program = 'a(0).' AND n = 2) ORDER BY 1, 2"
prints '1 4' rows "SELECT arg1 FROM hunch(text), jobs WHERE arg1 = 1 OR (arg1 = 4 AND answer = 1) ORDER BY 1"

# chain DEPTH: views v1 to vDEPTH, each a search that takes its facts from the one before.
chain() {
    echo 'CREATE TEMP VIEW v0 AS SELECT 0 AS arg1;'
    for n in $(seq "$1"); do
        echo "CREATE TEMP VIEW v$n AS SELECT arg1 FROM hunch('', 'SELECT ''p'', arg1 + 1 FROM v$((n - 1))');"
    done
}
despite_errors() { printf '%s\n' "$@" | sqlite3 -batch -cmd '.load build/examples/hunch' :memory: || true; }
CIRCLE="CREATE TEMP VIEW v AS SELECT arg1 FROM hunch('p(1).', 'SELECT ''q'', arg1 FROM v');"
prints 16 sql "$(chain 16) SELECT * FROM v16"
refuses 'hunch: searches are nested more than 16 deep' sql "$(chain 17) SELECT * FROM v17"
refuses 'nested more than' sql "$CIRCLE SELECT * FROM v"
refuses 'nested more than' sql "CREATE TABLE t AS SELECT 'SELECT ''q'', 1 FROM t, hunch('''', t.facts)' AS facts;
                                SELECT * FROM t, hunch('', t.facts)"
mentions 'depth 16' despite_errors "$CIRCLE SELECT * FROM v;" "$(chain 16) SELECT 'depth ' || arg1 FROM v16;"

# no_effect FACTS QUERY RESULT: the facts are refused, and the query still has that result.
no_effect() {
    refuses 'only read' sql "$JOBS SELECT * FROM hunch('', '$1')"
    mentions "after: $3" despite_errors "$JOBS SELECT * FROM hunch('', '$1');" "SELECT 'after: ' || ($2);"
}
for facts in 'PRAGMA foreign_keys=ON' 'EXPLAIN PRAGMA foreign_keys=ON' "SELECT ''q''; ; pragma foreign_keys=ON" \
    '/* SELECT */ -- SELECT
     PRAGMA foreign_keys=ON'; do
    no_effect "$facts" 'SELECT * FROM pragma_foreign_keys' 0
done
no_effect 'WITH one AS (SELECT 1) DELETE FROM jobs RETURNING text' 'SELECT count(*) FROM jobs' 3
no_effect "ATTACH '':memory:'' AS other" "SELECT count(*) FROM pragma_database_list WHERE name = 'other'" 0
rm -f build/examples/written
no_effect "SELECT ''q'', writefile(''build/examples/written'', 1); BEGIN" "readfile('build/examples/written') IS NULL" 1
prints 'p(1) q(2)' rows "SELECT atom FROM hunch('', ' /* ; */ values (''p'', 1);;
                         With t AS (SELECT 2) SELECT ''q'', * FROM t /* open') ORDER BY 1"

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
refuses 'NUL' sql "SELECT * FROM hunch('', 'SELECT ''p'' || char(0) || ''q'', 1')"
refuses 'NUL' sql "SELECT * FROM hunch('', 'SELECT ''p'', 1' || char(0) || ' WHERE 0')"
refuses 'NUL' sql "SELECT * FROM hunch('a.', NULL, 1, 'seed=1' || char(0) || ' time-limit=1')"
refuses 'time-limit must be' sql "SELECT * FROM hunch('a.', NULL, 1, 'time-limit=5s')"
prints a sql "SELECT atom FROM hunch('a.', NULL, 1, 'time-limit=1e3')"
refuses 'models must be' sql "SELECT * FROM hunch('a.', NULL, 'all')"
refuses 'no option `colour`' sql "SELECT * FROM hunch('a.', NULL, 1, 'colour=red')"
refuses 'name=value' sql "SELECT * FROM hunch('a.', NULL, 1, 'seed')"
refuses 'unsafe use' sql "CREATE VIEW v AS SELECT * FROM hunch('a.'); SELECT * FROM v"
refuses 'time limit' sql "SELECT * FROM hunch('$ENDLESS', NULL, 1, 'time-limit=0.2')"
refuses 'interrupt' timeout -s INT -k 20 1 \
    sqlite3 -cmd '.load build/examples/hunch' :memory: "SELECT * FROM hunch('$ENDLESS')"

finish
