// What the SQLite extension owes a host, where the shell cannot show it. The argument is the extension's file.
#define SQLITE_CORE
#include <dlfcn.h>
#include <locale.h>
#include <sqlite3ext.h>
#include <string.h>

#include "../check.h"

// Two in one hole make a cycle, which no linear bound sees. The constraint leaves no symmetry.
#define ONE_IN_A_HOLE "#edge (P,Q) : in(P,H), in(Q,H), P != Q. :- in(P,P+1)."
// There is one pigeon too many, but a search needs ages to find that out.
#define ENDLESS "1 { in(P,1..13) } 1 :- P = 1..14. " ONE_IN_A_HOLE
// One pigeon has to stay out, which takes ages to prove.
#define CROWDED "{ in(P,1..13) } 1 :- P = 1..14. :~ P = 1..14, not in(P,_). [1,P] " ONE_IN_A_HOLE
// Parsing it and compiling it each take seconds. Both then end in an error, so neither can have run to its end.
#define LONG_TEXT "replace(hex(zeroblob(4000000)), '00', 'a:-b.') || '$'"
#define LONG_POOLS "replace(hex(zeroblob(60)), '00', ':- p(' || pool || ',' || pool || ').') || 'p(X).'"
#define WITH_POOL "WITH t(pool) AS (SELECT '(1' || replace(hex(zeroblob(200)), '00', ';1') || ')') "

static sqlite3 *db;

static int run(const char *sql) { return sqlite3_exec(db, sql, NULL, NULL, NULL); }

static int stop(void *data) { return (void)data, 1; }

static int interrupt(void *data) { return sqlite3_interrupt(data), 0; }

static void the_host_stops_loads_and_searches(void) {
    static const char *const statements[] = {
        "SELECT * FROM hunch('" ENDLESS "')",
        "SELECT * FROM hunch('" CROWDED "')",
        "SELECT * FROM hunch('" CROWDED "', NULL, 1, 'at-limit=best')",
        "SELECT * FROM hunch(" LONG_TEXT ")",
        WITH_POOL "SELECT * FROM t, hunch(" LONG_POOLS ")",
    };
    for (size_t i = 0; i < sizeof statements / sizeof *statements; i++) {
        sqlite3_progress_handler(db, 1000, i % 2 ? interrupt : stop, db);
        CHECK(run(statements[i]) == SQLITE_INTERRUPT);
    }
    // This is more instructions than one look takes.
    sqlite3_progress_handler(db, 120000, stop, NULL);
    CHECK(run(statements[0]) == SQLITE_INTERRUPT);
    sqlite3_progress_handler(db, 0, NULL, NULL);
    CHECK(run("SELECT * FROM hunch('a.')") == SQLITE_OK);
}

static void the_time_limit_covers_loading(void) {
    static const char *const statements[] = {
        "SELECT * FROM hunch(" LONG_TEXT ", NULL, 1, 'time-limit=0.01')",
        WITH_POOL "SELECT * FROM t, hunch(" LONG_POOLS ", NULL, 1, 'time-limit=0.05')",
        "SELECT * FROM hunch('', 'WITH c(n) AS (VALUES (1) UNION ALL SELECT n + 1 FROM c) SELECT ''p'', n FROM c', 1,"
        " 'time-limit=0.05')",
    };
    for (size_t i = 0; i < sizeof statements / sizeof *statements; i++) {
        CHECK(run(statements[i]) == SQLITE_ERROR && strstr(sqlite3_errmsg(db), "time limit"));
    }
}

static void numbers_do_not_follow_the_locale(void) {
    CHECK(setlocale(LC_NUMERIC, "comma") && strcmp(localeconv()->decimal_point, ",") == 0);
    CHECK(run("SELECT * FROM hunch('a.', NULL, 1, 'time-limit=100.5')") == SQLITE_OK);
    CHECK(run("SELECT * FROM hunch('a.', NULL, 1, 'time-limit=100,5')") == SQLITE_ERROR);
}

static int old_version(void) { return 3030001; }

static void an_old_sqlite_is_refused(void *extension) {
    int (*init)(sqlite3 *, char **, const sqlite3_api_routines *);
    *(void **)&init = dlsym(extension, "sqlite3_hunch_init");
    const sqlite3_api_routines api = {.libversion_number = old_version, .mprintf = sqlite3_mprintf};
    char *error = NULL;
    CHECK(init(NULL, &error, &api) == SQLITE_ERROR && strstr(error, "3.31"));
    sqlite3_free(error);
}

int main(int count, char **arguments) {
    CHECK(count == 2);
    an_old_sqlite_is_refused(dlopen(arguments[1], RTLD_NOW));
    CHECK(sqlite3_open(":memory:", &db) == SQLITE_OK && sqlite3_enable_load_extension(db, 1) == SQLITE_OK);
    CHECK(sqlite3_load_extension(db, arguments[1], NULL, NULL) == SQLITE_OK);
    the_host_stops_loads_and_searches();
    the_time_limit_covers_loading();
    numbers_do_not_follow_the_locale();
    // This fails if a statement of the extension is left.
    CHECK(sqlite3_close(db) == SQLITE_OK);
}
