/* A loadable SQLite extension with the table-valued function hunch(program, facts, models, options), which has a row
 * for each shown atom of each answer set. ../README.md tells how to use it. This half talks to SQLite. */
#include "search.h"

#include <string.h>

SQLITE_EXTENSION_INIT1

static const char SCHEMA[] = "CREATE TABLE x(answer INTEGER, cost TEXT, atom TEXT, predicate TEXT,"
                             " arg1, arg2, arg3, arg4, arg5, arg6,"
                             " program HIDDEN, facts HIDDEN, models HIDDEN, options HIDDEN, optimal HIDDEN)";
enum { ANSWER, COST, ATOM, PREDICATE, FIRST_ARGUMENT, FIRST_PARAMETER = FIRST_ARGUMENT + 6 };
enum { PROGRAM, FACTS, MODELS, OPTIONS, PARAMETERS };
/* It is hidden, so that `SELECT *` keeps its columns. */
enum { OPTIMAL = FIRST_PARAMETER + PARAMETERS };
/* A query for facts may call the function again, on the host's stack. A circular view would never stop. */
enum { MOST_NESTED = 16 };

typedef struct {
    sqlite3_vtab base;
    sqlite3 *db;
    /* How many searches of this connection are reading their facts, one inside the other. */
    int nested;
} table;

typedef struct {
    sqlite3_vtab_cursor base;
    search search;
    sqlite3_value *parameters[PARAMETERS];
    /* How many answer sets are wanted, or 0 for all. */
    sqlite3_int64 wanted;
    sqlite3_int64 row;
    /* The position in the current answer set. An empty one has a single row, without an atom. */
    size_t atom;
    int is_done;
} cursor;

static int connect_table(sqlite3 *db, void *data, int argc, const char *const *argv, sqlite3_vtab **out, char **error) {
    (void)data, (void)argc, (void)argv, (void)error;
    int code = sqlite3_declare_vtab(db, SCHEMA);
    /* The function runs SQL that it is given, so the views and triggers of a database file may not call it. */
    if (code == SQLITE_OK) code = sqlite3_vtab_config(db, SQLITE_VTAB_DIRECTONLY);
    if (code != SQLITE_OK) return code;
    table *t = sqlite3_malloc(sizeof *t);
    if (t == NULL) return SQLITE_NOMEM;
    *t = (table){.db = db};
    *out = &t->base;
    return SQLITE_OK;
}

static int disconnect_table(sqlite3_vtab *t) {
    sqlite3_free(t);
    return SQLITE_OK;
}

enum { ABSENT = -1, NOT_YET_KNOWN = -2 };

/* The index of a constraint that gives the parameter its value, or one of the two above. */
static int constraint_for(const sqlite3_index_info *info, int parameter) {
    int found = ABSENT;
    for (int i = 0; i < info->nConstraint; i++) {
        const struct sqlite3_index_constraint *constraint = &info->aConstraint[i];
        if (constraint->iColumn != FIRST_PARAMETER + parameter) continue;
        if (constraint->op != SQLITE_INDEX_CONSTRAINT_EQ) continue;
        if (constraint->usable) return i;
        found = NOT_YET_KNOWN;
    }
    return found;
}

/* Asks for the parameters in their order, and notes in `idxNum` which of them are given.
 *
 * Every scan solves anew, so its cost is high, and a join scans this table in its outer loop if it can. The parameters
 * under an OR reach only the plan that scans once for each branch. That plan has to win, so each absent parameter
 * raises the cost, and an absent program, with which a scan can only fail, raises it beyond all others. */
static int plan(sqlite3_vtab *t, sqlite3_index_info *info) {
    (void)t;
    int given = 0;
    info->estimatedCost = 1e12;
    for (int parameter = 0; parameter < PARAMETERS; parameter++) {
        const int i = constraint_for(info, parameter);
        if (i == NOT_YET_KNOWN) return SQLITE_CONSTRAINT;
        if (i == ABSENT) {
            info->estimatedCost *= parameter == PROGRAM ? 1e50 : 1e3;
            continue;
        }
        info->aConstraintUsage[i].argvIndex = ++given;
        info->aConstraintUsage[i].omit = 1;
        info->idxNum |= 1 << parameter;
    }
    return SQLITE_OK;
}

static int open_cursor(sqlite3_vtab *t, sqlite3_vtab_cursor **out) {
    (void)t;
    cursor *c = sqlite3_malloc(sizeof *c);
    if (c == NULL) return SQLITE_NOMEM;
    memset(c, 0, sizeof *c);
    *out = &c->base;
    return SQLITE_OK;
}

static void reset(cursor *c) {
    search_clear(&c->search);
    for (int i = 0; i < PARAMETERS; i++) sqlite3_value_free(c->parameters[i]);
    *c = (cursor){.base = c->base};
}

static int close_cursor(sqlite3_vtab_cursor *base) {
    reset((cursor *)base);
    sqlite3_free(base);
    return SQLITE_OK;
}

static int report(cursor *c, int code) {
    if (c->search.failure != NULL) {
        sqlite3_free(c->base.pVtab->zErrMsg);
        /* The failure of a nested search has the prefix already. */
        const char *prefix = strncmp(c->search.failure, "hunch: ", 7) == 0 ? "" : "hunch: ";
        c->base.pVtab->zErrMsg = sqlite3_mprintf("%s%s", prefix, c->search.failure);
    }
    return code;
}

static int next_answer(cursor *c) {
    c->atom = 0;
    c->is_done = c->wanted != 0 && c->search.number == c->wanted;
    if (c->is_done) return SQLITE_OK;
    const int code = search_next(&c->search);
    c->is_done = c->search.model == NULL;
    return report(c, code);
}

static int is_given(const cursor *c, int parameter) {
    return c->parameters[parameter] != NULL && sqlite3_value_type(c->parameters[parameter]) != SQLITE_NULL;
}

static const char *text_of(const cursor *c, int parameter) {
    return is_given(c, parameter) ? (const char *)sqlite3_value_text(c->parameters[parameter]) : NULL;
}

static int holds_nul(const cursor *c, int parameter) {
    const char *text = text_of(c, parameter);
    return text != NULL && strlen(text) != (size_t)sqlite3_value_bytes(c->parameters[parameter]);
}

/* SQLite takes rows with one rowid for the same row when it unites the branches of an OR. So the rows of a scan are
 * numbered from a hash (FNV-1a) of its parameters. Two bits are left free to count in. */
static sqlite3_int64 first_row(const cursor *c) {
    const uint64_t prime = UINT64_C(0x100000001b3);
    uint64_t hash = (UINT64_C(0xcbf29ce484222325) ^ (uint64_t)c->wanted) * prime;
    for (int i = 0; i < PARAMETERS; i++) {
        size_t size = 0;
        const char *bytes = is_given(c, i) && i != MODELS ? value_bytes(c->parameters[i], &size) : NULL;
        for (size_t at = 0; at < size; at++) hash = (hash ^ (unsigned char)bytes[at]) * prime;
        hash = (hash ^ 0xff) * prime;
    }
    return (sqlite3_int64)(hash >> 2);
}

static int start(sqlite3_vtab_cursor *base, int given, const char *unused, int argc, sqlite3_value **argv) {
    (void)unused, (void)argc;
    cursor *c = (cursor *)base;
    reset(c);
    for (int i = 0; i < PARAMETERS; i++) {
        if (!(given & 1 << i)) continue;
        /* This turns '3' into 3. It needs the connection, which a copy of the value does not have. */
        if (i == MODELS) sqlite3_value_numeric_type(*argv);
        if ((c->parameters[i] = sqlite3_value_dup(*argv++)) == NULL) return SQLITE_NOMEM;
    }
    if (!is_given(c, PROGRAM)) return report(c, search_fail(&c->search, "the program is missing or NULL"));
    if (holds_nul(c, FACTS) || holds_nul(c, OPTIONS)) {
        return report(c, search_fail(&c->search, "the queries for facts and the options cannot hold a NUL"));
    }
    c->wanted = 1;
    if (is_given(c, MODELS)) {
        c->wanted = sqlite3_value_int64(c->parameters[MODELS]);
        if (sqlite3_value_type(c->parameters[MODELS]) != SQLITE_INTEGER || c->wanted < 0) {
            return report(c, search_fail(&c->search, "models must be a number of answer sets, or 0 for all"));
        }
    }
    c->row = first_row(c);

    table *t = (table *)base->pVtab;
    if (t->nested == MOST_NESTED) {
        return report(c, search_fail(&c->search, "searches are nested more than %d deep", MOST_NESTED));
    }
    t->nested++;
    const int code = search_start(&c->search, t->db, c->parameters[PROGRAM], text_of(c, FACTS), text_of(c, OPTIONS));
    t->nested--;
    return code == SQLITE_OK ? next_answer(c) : report(c, code);
}

static int next_row(sqlite3_vtab_cursor *base) {
    cursor *c = (cursor *)base;
    c->row++;
    return ++c->atom < hunch_list_count(c->search.atoms) ? SQLITE_OK : next_answer(c);
}

static int is_done(sqlite3_vtab_cursor *base) { return ((cursor *)base)->is_done; }

static int row_id(sqlite3_vtab_cursor *base, sqlite3_int64 *id) {
    *id = ((cursor *)base)->row;
    return SQLITE_OK;
}

typedef hunch_status term_reader(const hunch_term *, char *, size_t, size_t *, hunch_error **);

static int give_text(sqlite3_context *result, term_reader *read, const hunch_term *term) {
    size_t size;
    if (read(term, NULL, 0, &size, NULL) != HUNCH_OK) return SQLITE_TOOBIG;
    char *text = sqlite3_malloc64(size + 1);
    if (text == NULL) return SQLITE_NOMEM;
    read(term, text, size + 1, NULL, NULL);
    sqlite3_result_text64(result, text, size, sqlite3_free, SQLITE_UTF8);
    return SQLITE_OK;
}

/* Integers and strings come back as they went in, so that they can be joined with their tables. */
static int give_term(sqlite3_context *result, const hunch_term *term) {
    int64_t integer;
    if (term == NULL) return SQLITE_OK;
    if (hunch_term_integer(term, &integer, NULL) == HUNCH_OK) {
        sqlite3_result_int64(result, integer);
        return SQLITE_OK;
    }
    const int is_string = hunch_term_kind_of(term) == HUNCH_TERM_STRING;
    return give_text(result, is_string ? hunch_term_string : hunch_term_format, term);
}

static int give_costs(sqlite3_context *result, const hunch_model *model) {
    if (hunch_model_cost_count(model) == 0) return SQLITE_OK;
    sqlite3_str *json = sqlite3_str_new(NULL);
    for (size_t i = 0; i < hunch_model_cost_count(model); i++) {
        sqlite3_str_appendf(json, "%c%lld", i == 0 ? '[' : ',', (sqlite3_int64)hunch_model_costs(model)[i]);
    }
    sqlite3_str_appendchar(json, 1, ']');
    const int code = sqlite3_str_errcode(json);
    sqlite3_result_text(result, sqlite3_str_finish(json), -1, sqlite3_free);
    return code;
}

/* A column for which no result is set is NULL. */
static int give_column(sqlite3_vtab_cursor *base, sqlite3_context *result, int column) {
    const cursor *c = (cursor *)base;
    const hunch_term *atom = hunch_list_get(c->search.atoms, c->atom);
    const int parameter = column - FIRST_PARAMETER;
    switch (column) {
    case ANSWER:
        sqlite3_result_int64(result, c->search.number);
        return SQLITE_OK;
    case COST:
        return give_costs(result, c->search.model);
    case OPTIMAL:
        if (hunch_model_cost_count(c->search.model) == 0) return SQLITE_OK;
        sqlite3_result_int(result, hunch_model_is_optimal(c->search.model));
        return SQLITE_OK;
    case ATOM:
        return atom == NULL ? SQLITE_OK : give_text(result, hunch_term_format, atom);
    case PREDICATE:
        return hunch_term_kind_of(atom) == HUNCH_TERM_FUNCTION ? give_text(result, hunch_term_name, atom) : SQLITE_OK;
    default:
        if (parameter < 0) return give_term(result, hunch_term_argument(atom, (size_t)(column - FIRST_ARGUMENT)));
        if (is_given(c, parameter)) sqlite3_result_value(result, c->parameters[parameter]);
        return SQLITE_OK;
    }
}

/* Without xCreate, the table exists under the name of its module, and nowhere else. */
static const sqlite3_module MODULE = {
    .xConnect = connect_table,
    .xBestIndex = plan,
    .xDisconnect = disconnect_table,
    .xOpen = open_cursor,
    .xClose = close_cursor,
    .xFilter = start,
    .xNext = next_row,
    .xEof = is_done,
    .xColumn = give_column,
    .xRowid = row_id,
};

/* SQLite derives this name from that of the file. */
__attribute__((visibility("default"))) int sqlite3_hunch_init(sqlite3 *db, char **error,
                                                              const sqlite3_api_routines *api) {
    SQLITE_EXTENSION_INIT2(api)
    if (sqlite3_libversion_number() < 3031000) {
        *error = sqlite3_mprintf("hunch needs SQLite 3.31 or later, which keeps a database file from calling it");
        return SQLITE_ERROR;
    }
    return sqlite3_create_module(db, "hunch", &MODULE, NULL);
}
