/* Notices that the host wants a statement to end, while Hunch and not SQLite is at work. */
#ifndef HUNCH_SQLITE_WATCH_H
#define HUNCH_SQLITE_WATCH_H

#include <hunch.h>
#include <sqlite3ext.h>

/* All but `db` starts zeroed. */
typedef struct {
    sqlite3 *db;
    sqlite3_stmt *probe;
    int is_interrupted;
} watch;

/* Whether sqlite3_interrupt or the progress handler has stopped the statement. Only SQLite's thread may ask. */
int watch_is_interrupted(watch *w);

/* Calls `load(data)`, and interrupts the program meanwhile if the statement is stopped. */
void watch_load(watch *w, hunch_interrupter *interrupter, void (*load)(void *), void *data);

void watch_clear(watch *w);

#endif
