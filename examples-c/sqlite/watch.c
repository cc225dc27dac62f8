#define _POSIX_C_SOURCE 200809L

#include "watch.h"

#include <pthread.h>
#include <time.h>

SQLITE_EXTENSION_INIT3

/* An extension can ask for neither the interrupt nor the progress handler, but a statement of its own meets both. The
 * handler is due every so many instructions of one statement, so this one takes some 50,000 and is run again and again.
 * The second is for a host whose authorizer forbids recursion. */
static const char *const PROBES[] = {
    "WITH RECURSIVE c(n) AS (VALUES (1) UNION ALL SELECT n + 1 FROM c WHERE n < 3000) SELECT 1 FROM c WHERE n = 0",
    "SELECT 1 WHERE 0",
};

int watch_is_interrupted(watch *w) {
    for (int i = 0; i < 2 && w->probe == NULL && !w->is_interrupted; i++) {
        w->is_interrupted = sqlite3_prepare_v2(w->db, PROBES[i], -1, &w->probe, NULL) == SQLITE_INTERRUPT;
    }
    if (w->probe != NULL && !w->is_interrupted) {
        w->is_interrupted = sqlite3_step(w->probe) == SQLITE_INTERRUPT;
        sqlite3_reset(w->probe);
    }
    return w->is_interrupted;
}

typedef struct {
    void (*load)(void *);
    void *data;
    pthread_mutex_t lock;
    pthread_cond_t ended;
    int has_ended;
} job;

static void *work(void *data) {
    job *j = data;
    j->load(j->data);
    pthread_mutex_lock(&j->lock);
    j->has_ended = 1;
    pthread_cond_signal(&j->ended);
    pthread_mutex_unlock(&j->lock);
    return NULL;
}

/* Waits for a tenth of a second at most. */
static int has_ended(job *j) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += 100000000;
    until.tv_sec += until.tv_nsec / 1000000000;
    until.tv_nsec %= 1000000000;
    pthread_mutex_lock(&j->lock);
    if (!j->has_ended) pthread_cond_timedwait(&j->ended, &j->lock, &until);
    const int result = j->has_ended;
    pthread_mutex_unlock(&j->lock);
    return result;
}

/* A load never calls back, so it runs on a thread of its own while this one watches. */
void watch_load(watch *w, hunch_interrupter *interrupter, void (*load)(void *), void *data) {
    job j = {load, data, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0};
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    /* The default of some C libraries is less than Hunch needs. */
    pthread_attr_setstacksize(&attributes, 1 << 20);
    if (pthread_create(&thread, &attributes, work, &j) == 0) {
        while (!has_ended(&j)) {
            if (watch_is_interrupted(w)) hunch_interrupter_interrupt(interrupter);
        }
        pthread_join(thread, NULL);
    } else {
        load(data);
    }
    pthread_attr_destroy(&attributes);
    pthread_cond_destroy(&j.ended);
    pthread_mutex_destroy(&j.lock);
}

void watch_clear(watch *w) {
    sqlite3_finalize(w->probe);
    *w = (watch){0};
}
