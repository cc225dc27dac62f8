/* One search for answer sets on behalf of an SQL statement. This half of the extension talks to Hunch. */
#ifndef HUNCH_SQLITE_SEARCH_H
#define HUNCH_SQLITE_SEARCH_H

#include <hunch.h>
#include <sqlite3ext.h>

#include "watch.h"

/* A zeroed search is ready to be started. */
typedef struct {
    sqlite3 *db;
    watch watch;
    /* The time limit in milliseconds, and when loading began. */
    uint64_t time_limit, start;
    hunch_solver *solver;
    /* The current answer set with its shown atoms, or NULL after the last. */
    hunch_model *model;
    hunch_list *atoms;
    /* The number of the current answer set, from 1. */
    sqlite3_int64 number;
    /* From the settings: `at-limit=best`, and `opt-mode=enum`. */
    int takes_best, lists_costs;
    /* The current answer set is the best that the time limit has allowed, so no other follows. */
    int is_cut_short;
    /* What went wrong, from sqlite3_mprintf. */
    char *failure;
} search;

/* A value as UTF-8, or a blob as it is: the contents of a file, as from the shell's readfile(). */
const char *value_bytes(sqlite3_value *value, size_t *size);

/* These three give an SQLite result code. `queries` and `settings` may be NULL. */
int search_start(search *s, sqlite3 *db, sqlite3_value *program, const char *queries, const char *settings);
int search_next(search *s);
int search_fail(search *s, const char *format, ...);

/* Frees everything, and leaves the search zeroed. */
void search_clear(search *s);

#endif
