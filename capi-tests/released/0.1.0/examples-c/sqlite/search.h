/* One search for answer sets on behalf of an SQL statement. This half of the extension talks to Hunch. */
#ifndef HUNCH_SQLITE_SEARCH_H
#define HUNCH_SQLITE_SEARCH_H

#include <hunch.h>
#include <sqlite3ext.h>

/* A zeroed search is ready to be started. */
typedef struct {
    sqlite3 *db;
    hunch_solver *solver;
    /* The current answer set with its shown atoms, or NULL after the last. */
    hunch_model *model;
    hunch_list *atoms;
    /* The number of the current answer set, from 1. */
    sqlite3_int64 number;
    /* What went wrong, from sqlite3_mprintf. */
    char *failure;
} search;

/* These three give an SQLite result code. `queries` and `settings` may be NULL. */
int search_start(search *s, sqlite3 *db, sqlite3_value *program, const char *queries, const char *settings);
int search_next(search *s);
int search_fail(search *s, const char *format, ...);

/* Frees everything, and leaves the search zeroed. */
void search_clear(search *s);

#endif
