#define _POSIX_C_SOURCE 200809L

#include "search.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

SQLITE_EXTENSION_INIT3

int search_fail(search *s, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sqlite3_free(s->failure);
    s->failure = sqlite3_vmprintf(format, arguments);
    va_end(arguments);
    return SQLITE_ERROR;
}

/* Turns the outcome of a call of Hunch into an SQLite result code. */
static int outcome(search *s, hunch_status status, hunch_error **error) {
    if (status == HUNCH_OK) return SQLITE_OK;
    search_fail(s, "%s", hunch_error_report(*error));
    hunch_error_free(*error);
    return status == HUNCH_ERROR_INTERRUPTED ? SQLITE_INTERRUPT : SQLITE_ERROR;
}

/* Calls a function of Hunch, given all of its arguments but the last. It needs the variables `s` and `error`. */
#define CALL(function, ...) outcome(s, function(__VA_ARGS__, &error), &error)

static uint64_t milliseconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

/* What loading has left of the time limit. */
static uint64_t time_left(const search *s) {
    if (s->time_limit == HUNCH_NO_LIMIT) return HUNCH_NO_LIMIT;
    const uint64_t spent = milliseconds_now() - s->start;
    return spent < s->time_limit ? s->time_limit - spent : 0;
}

static int column_to_term(search *s, sqlite3_stmt *query, int column, hunch_term **term) {
    hunch_error *error;
    switch (sqlite3_column_type(query, column)) {
    case SQLITE_INTEGER:
        return CALL(hunch_term_new_integer, sqlite3_column_int64(query, column), term);
    case SQLITE_TEXT: {
        const char *text = (const char *)sqlite3_column_text(query, column);
        return CALL(hunch_term_new_string, text, (size_t)sqlite3_column_bytes(query, column), term);
    }
    default:
        return search_fail(s, "facts hold integers and text, but the column %s has a NULL, a real or a blob",
                           sqlite3_column_name(query, column));
    }
}

/* The first column names the predicate, and the others are its arguments. */
static int add_row(search *s, hunch_program *program, sqlite3_stmt *query) {
    if (sqlite3_column_type(query, 0) != SQLITE_TEXT) {
        return search_fail(s, "the first column of a query for facts must be the name of a predicate");
    }
    const char *name = (const char *)sqlite3_column_text(query, 0);
    if (name == NULL) return SQLITE_NOMEM;
    if (strlen(name) != (size_t)sqlite3_column_bytes(query, 0)) {
        return search_fail(s, "the name of a predicate cannot hold a NUL");
    }
    const int arity = sqlite3_column_count(query) - 1;
    hunch_term **arguments = calloc((size_t)arity + 1, sizeof *arguments), *atom = NULL;
    if (arguments == NULL) return SQLITE_NOMEM;

    hunch_error *error;
    int code = SQLITE_OK;
    for (int i = 0; i < arity && code == SQLITE_OK; i++) code = column_to_term(s, query, i + 1, &arguments[i]);
    if (code == SQLITE_OK) {
        code = CALL(hunch_term_new_function, name, (const hunch_term *const *)arguments, (size_t)arity, &atom);
    }
    if (code == SQLITE_OK) code = CALL(hunch_program_add_fact, program, atom);

    hunch_term_free(atom);
    for (int i = 0; i < arity; i++) hunch_term_free(arguments[i]);
    free(arguments);
    return code;
}

static int add_rows(search *s, hunch_program *program, sqlite3_stmt *query) {
    int code;
    while ((code = sqlite3_step(query)) == SQLITE_ROW) {
        if (time_left(s) == 0) return search_fail(s, "the time limit was reached while reading the facts");
        if ((code = add_row(s, program, query)) != SQLITE_OK) return code;
    }
    if (code == SQLITE_DONE) return SQLITE_OK;
    search_fail(s, "%s", sqlite3_errmsg(s->db));
    return code;
}

/* Skips what may stand between statements: white space, semicolons, comments and byte order marks. */
static const char *next_statement(const char *sql) {
    for (;;) {
        sql += strspn(sql, " \t\n\f\r;");
        if (strncmp(sql, "--", 2) == 0) {
            sql += strcspn(sql, "\n");
        } else if (strncmp(sql, "/*", 2) == 0) {
            const char *end = strstr(sql + 2, "*/");
            sql = end == NULL ? sql + strlen(sql) : end + 2;
        } else if (strncmp(sql, "\xef\xbb\xbf", 3) == 0) {
            sql += 3;
        } else {
            return sql;
        }
    }
}

static int begins_with(const char *sql, const char *word) {
    return sqlite3_strnicmp(sql, word, (int)strlen(word)) == 0;
}

/* Prepares the statement at `*sql`, if it is a query that only reads, and moves on to the next. A PRAGMA acts while it
 * is prepared, even behind EXPLAIN, so the first word is checked before SQLite sees the text. */
static int prepare_query(search *s, const char **sql, sqlite3_stmt **query) {
    static const char refusal[] = "facts must come from queries that only read, unlike: %s";
    if (!begins_with(*sql, "SELECT") && !begins_with(*sql, "VALUES") && !begins_with(*sql, "WITH")) {
        return search_fail(s, refusal, *sql);
    }
    if (sqlite3_prepare_v2(s->db, *sql, -1, query, sql) != SQLITE_OK) {
        return search_fail(s, "in the queries for facts: %s", sqlite3_errmsg(s->db));
    }
    *sql = next_statement(*sql);
    return sqlite3_stmt_readonly(*query) ? SQLITE_OK : search_fail(s, refusal, sqlite3_sql(*query));
}

/* Adds the rows of all queries. Without a program it only checks the queries, and runs none. */
static int add_facts(search *s, hunch_program *program, const char *queries) {
    const char *rest = next_statement(queries == NULL ? "" : queries);
    int code = SQLITE_OK;
    while (code == SQLITE_OK && *rest != '\0') {
        sqlite3_stmt *query = NULL;
        code = prepare_query(s, &rest, &query);
        if (code == SQLITE_OK && program != NULL) code = add_rows(s, program, query);
        sqlite3_finalize(query);
    }
    return code;
}

/* The number that a text spells, or 0. SQLite reads it, since strtod would follow the host's locale. */
static double number_in(sqlite3 *db, const char *text) {
    sqlite3_stmt *cast = NULL;
    sqlite3_prepare_v2(db, "SELECT CAST(?1 AS REAL) WHERE CAST(?1 AS REAL) = ?1", -1, &cast, NULL);
    if (cast == NULL) return 0;
    sqlite3_bind_text(cast, 1, text, -1, SQLITE_STATIC);
    const double number = sqlite3_step(cast) == SQLITE_ROW ? sqlite3_column_double(cast, 0) : 0;
    sqlite3_finalize(cast);
    return number;
}

/* Applies one `name=value`. The time limit, in seconds, and what happens at it are not among Hunch's options. */
static int apply_setting(search *s, char *setting, hunch_options *options) {
    hunch_error *error;
    char *value = strchr(setting, '=');
    if (value == NULL) return search_fail(s, "the option `%s` is not of the form name=value", setting);
    *value++ = '\0';
    if (strcmp(setting, "at-limit") == 0) {
        s->takes_best = strcmp(value, "best") == 0;
        if (s->takes_best || strcmp(value, "error") == 0) return SQLITE_OK;
        return search_fail(s, "at-limit must be error or best, not `%s`", value);
    }
    if (strcmp(setting, "opt-mode") == 0) s->lists_costs = strncmp(value, "enum", 4) == 0;
    if (strcmp(setting, "time-limit") != 0) return CALL(hunch_options_set, options, setting, value);

    const double seconds = number_in(s->db, value);
    if (!(0 < seconds && seconds < 1e9)) {
        return search_fail(s, "time-limit must be a positive number of seconds, not `%s`", value);
    }
    s->time_limit = (uint64_t)(seconds * 1000);
    return SQLITE_OK;
}

static int apply_settings(search *s, const char *settings, hunch_options *options) {
    static const char separators[] = " ,\t\r\n";
    int code = SQLITE_OK;
    while (code == SQLITE_OK && settings != NULL && *(settings += strspn(settings, separators)) != '\0') {
        size_t length = strcspn(settings, separators);
        /* A number after a comma belongs to the value, as in opt-mode=opt,10,-2. */
        while (settings[length] == ',' && strspn(settings + length + 1, "-0123456789") > 0) {
            length += 1 + strcspn(settings + length + 1, separators);
        }
        char *setting = sqlite3_mprintf("%.*s", (int)length, settings);
        code = setting == NULL ? SQLITE_NOMEM : apply_setting(s, setting, options);
        sqlite3_free(setting);
        settings += length;
    }
    return code;
}

static int32_t is_interrupted(void *data, const hunch_statistics *statistics) {
    (void)statistics;
    return watch_is_interrupted(data);
}

static int32_t log_warning(void *data, const hunch_warning *warning) {
    (void)data;
    sqlite3_log(SQLITE_WARNING, "%s", warning->report);
    return 0;
}

const char *value_bytes(sqlite3_value *value, size_t *size) {
    const int is_blob = sqlite3_value_type(value) == SQLITE_BLOB;
    const char *bytes = is_blob ? sqlite3_value_blob(value) : (const void *)sqlite3_value_text(value);
    *size = bytes == NULL ? 0 : (size_t)sqlite3_value_bytes(value);
    return bytes;
}

/* The calls of Hunch that load, with their arguments and results. They use nothing of SQLite, so any thread may. */
typedef struct {
    hunch_program *program;
    const char *text;
    size_t size;
    hunch_options *options;
    hunch_solver **solver;
    hunch_status status;
    hunch_error *error;
} loading;

/* `#include` is refused in bytes, so being allowed to run SQL does not mean being allowed to read files. */
static void add_text(void *data) {
    loading *l = data;
    l->status = hunch_program_add_bytes(l->program, "program", l->text, l->size, &l->error);
}

static void make_solver(void *data) {
    loading *l = data;
    l->status = hunch_solver_new(l->program, l->options, l->solver, &l->error);
}

/* Makes one of those calls, under the time limit and the host's interrupts. */
static int load(search *s, void (*call)(void *), loading *l) {
    hunch_error *error;
    hunch_interrupter *interrupter = NULL;
    int code = CALL(hunch_program_set_time_limit, l->program, time_left(s));
    if (code == SQLITE_OK) code = CALL(hunch_program_interrupter, l->program, &interrupter);
    if (code != SQLITE_OK) return code;
    watch_load(&s->watch, interrupter, call, l);
    hunch_interrupter_free(interrupter);
    code = outcome(s, l->status, &l->error);
    return s->watch.is_interrupted ? SQLITE_INTERRUPT : code;
}

int search_start(search *s, sqlite3 *db, sqlite3_value *source, const char *queries, const char *settings) {
    s->db = s->watch.db = db;
    s->time_limit = HUNCH_NO_LIMIT;
    s->start = milliseconds_now();
    loading l = {.solver = &s->solver};
    l.text = value_bytes(source, &l.size);
    hunch_error *error;

    int code = CALL(hunch_options_new, &l.options);
    if (code == SQLITE_OK) code = apply_settings(s, settings, l.options);
    if (code == SQLITE_OK) code = CALL(hunch_program_new, &l.program);
    if (code == SQLITE_OK) code = load(s, add_text, &l);
    /* If one query is refused, those before it must not have run. */
    if (code == SQLITE_OK) code = add_facts(s, NULL, queries);
    if (code == SQLITE_OK) code = add_facts(s, l.program, queries);
    if (code == SQLITE_OK) code = load(s, make_solver, &l);
    if (code == SQLITE_OK) code = CALL(hunch_solver_set_time_limit, s->solver, time_left(s));
    if (code == SQLITE_OK) code = CALL(hunch_solver_on_progress, s->solver, is_interrupted, &s->watch, NULL);
    if (code == SQLITE_OK) code = CALL(hunch_solver_on_warning, s->solver, log_warning, NULL, NULL);
    hunch_options_free(l.options);
    hunch_program_free(l.program);
    return code;
}

static void drop_model(search *s) {
    hunch_list_free(s->atoms);
    hunch_model_free(s->model);
    s->atoms = NULL;
    s->model = NULL;
}

/* Whether a model is only a step on the way to an optimum or to the consequences. A table has no use for those. */
static int is_provisional(const search *s, hunch_enum_mode mode) {
    if (mode != HUNCH_ENUM_AUTO) return 1;
    return !s->lists_costs && hunch_model_cost_count(s->model) > 0 && !hunch_model_is_optimal(s->model);
}

static int find_final(search *s, hunch_enum_mode mode) {
    hunch_error *error;
    int code;
    do {
        drop_model(s);
        code = CALL(hunch_solver_solve, s->solver, &s->model);
    } while (s->model != NULL && is_provisional(s, mode));
    /* If all models were provisional, the last has turned out to be the result. */
    if (code == SQLITE_OK && s->model == NULL && s->number == 0) code = CALL(hunch_solver_model, s->solver, &s->model);
    return code;
}

/* Finds an optimal answer set, or else the best that there is when the time is up. */
static int find_best(search *s) {
    hunch_error *error;
    const int code = CALL(hunch_solver_improve, s->solver, &s->model);
    s->is_cut_short = s->model != NULL && is_provisional(s, HUNCH_ENUM_AUTO);
    /* An interrupt ends that call as the time limit does, but the statement is to fail. */
    return s->is_cut_short && s->watch.is_interrupted ? SQLITE_INTERRUPT : code;
}

int search_next(search *s) {
    hunch_error *error;
    hunch_enum_mode mode;
    drop_model(s);
    int code = CALL(hunch_solver_enum_mode, s->solver, &mode);
    if (code != SQLITE_OK || s->is_cut_short) return code;
    const int wants_best = s->takes_best && !s->lists_costs && mode == HUNCH_ENUM_AUTO && s->number == 0;
    code = wants_best ? find_best(s) : find_final(s, mode);
    if (code == SQLITE_OK) code = CALL(hunch_solver_set_time_limit, s->solver, s->time_limit);
    if (code != SQLITE_OK || s->model == NULL) return code;
    s->number++;
    return CALL(hunch_model_atoms, s->model, &s->atoms);
}

void search_clear(search *s) {
    drop_model(s);
    hunch_solver_free(s->solver);
    watch_clear(&s->watch);
    sqlite3_free(s->failure);
    *s = (search){0};
}
