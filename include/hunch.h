/* hunch.h: the C API of Hunch, an answer set solver. It is C99 and C++.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 * Generated from src/capi by `make header`. Do not edit.
 *
 * A program collects rules and facts. A solver is made from a program, and yields one model after the other. A model
 * gives lists of terms. These conventions hold for every function.
 *
 * ERRORS. A call that can fail returns a hunch_status, and its last parameter is `error`. If that is not NULL, it
 * receives an owned hunch_error on failure, and NULL on success. Its comment lists the errors, without the prefix
 * HUNCH_ERROR_, that the call can give beside the *common errors*:
 *   - NULL for a pointer that must not be NULL. Any array may be NULL if it is empty.
 *   - INVALID_ARGUMENT for text that is not UTF-8.
 *   - BUSY for a program, options or solver on which another call is running.
 *   - PANIC and POISONED for a fault in Hunch.
 * On failure, results are set to 0 or NULL. Functions that cannot fail take NULL, and say what they return for it.
 *
 * OWNERSHIP. What a call gives as *owned* is freed with the _free function of its type, in any order and on any
 * thread. Freeing NULL does nothing. What it gives as *borrowed* is const, and lives as long as what it is borrowed
 * from. Apart from callbacks and their data, the library keeps no pointer of the host's after a call.
 *
 * THREADS. Terms, lists, models, errors and records are immutable, and any number of threads may read them at once.
 * A program, options or solver never makes a second call wait, but refuses it with BUSY. One of these may be freed
 * while a call is at work on it, even from a callback. No call may begin on a handle once its _free has begun, so stop
 * a solver from another thread with a hunch_interrupter.
 *
 * TEXT is UTF-8. Text with a `size` counts bytes and may contain NUL; the size HUNCH_NUL_TERMINATED stands for strlen.
 * Names, paths and messages are C strings. Text comes back in two ways:
 *   - A *text buffer* is the host's: `buffer` with room for `capacity` bytes receives the text and a NUL. `size`, if
 *     it is not NULL, receives the length without that NUL, even with BUFFER_TOO_SMALL. On failure the buffer holds
 *     "". A NULL buffer with capacity 0 just asks for the size.
 *   - A *text table* holds n texts in one array `text`, each followed by a NUL, and has n + 1 `offsets`. Text i starts
 *     at offsets[i], and its length is offsets[i + 1] - offsets[i] - 1.
 *
 * RECORDS are structs that only the library allocates, and that the host only reads. What their pointers lead to is
 * borrowed from the outermost record. Later versions may add fields at the end of a record, and new values to the
 * statuses and kinds, so give every switch a default.
 *
 * CALLBACKS come with `data`, which is passed to them, and `release`, which may be NULL. `release(data)` is called
 * exactly once when the callback is no longer needed, also if the call that sets it fails, and on whichever thread
 * lets go of it last. Until then, `data` must stay valid. A callback runs on the thread that called the solver. It may
 * call the library, though its own solver is busy. It must return normally: no exception, and no longjmp.
 */

#ifndef HUNCH_H
#define HUNCH_H

#include <stddef.h>
#include <stdint.h>

// As the size of a text: it ends at its first NUL.
#define HUNCH_NUL_TERMINATED SIZE_MAX

// The major version of this header. Libraries of one major version only ever add to the API.
#define HUNCH_VERSION_MAJOR 0

// The minor version of this header.
#define HUNCH_VERSION_MINOR 1

// The patch version of this header.
#define HUNCH_VERSION_PATCH 0

// As a limit: there is none.
#define HUNCH_NO_LIMIT UINT64_MAX

// Why a call failed. It is immutable.
typedef struct hunch_error hunch_error;

// Stops the calls of one program or solver. Any thread may use it at any time, even while that handle is busy, is
// being freed, or is gone.
typedef struct hunch_interrupter hunch_interrupter;

// A sequence of terms. It is immutable, and independent of whatever it came from.
typedef struct hunch_list hunch_list;

// An answer set, or a set of consequences. It is immutable, and outlives its solver.
typedef struct hunch_model hunch_model;

// Settings for new solvers. Any number of threads may make solvers from them at once, while no call is changing them.
typedef struct hunch_options hunch_options;

// Rules, facts, constants and directives, parsed once for any number of solvers. A call that fails leaves the program
// as it was. Any number of threads may make solvers and copies from it at once, while no call is changing it.
//
// The *load errors* are SYNTAX, UNSUPPORTED, OVERFLOW, SIZE_LIMIT, MEMORY_LIMIT, TIME_LIMIT, INTERRUPTED, and IO for
// a file or an `#include`.
typedef struct hunch_program hunch_program;

// Collects the result of a host function, on the thread that runs it.
typedef struct hunch_reply hunch_reply;

// Searches for the answer sets of a program. It takes one call at a time, from any thread.
//
// A solver is always in one *search*: a walk through the answer sets under the current assumptions and externals.
// Changing those starts a new search, which keeps what has been grounded and learned.
//
// The *search errors* are of two sorts. After TIME_LIMIT, CONFLICT_LIMIT and INTERRUPTED the call can be repeated,
// and nothing is lost. OVERFLOW, SIZE_LIMIT, MEMORY_LIMIT, UNSUPPORTED and CALLBACK end the solver: every later call
// that grounds or searches gives the same error.
typedef struct hunch_solver hunch_solver;

// A ground term or atom. It is immutable, and independent of any program or solver.
typedef struct hunch_term hunch_term;

// How a call ended: HUNCH_OK or one of HUNCH_ERROR_*.
typedef int32_t hunch_status;

// A record: a place in the text of a program.
typedef struct {
    // The path of the file, or the name under which the text was added.
    const char *file;
    // The line, counted from 1.
    uint32_t line;
    // The column in characters, counted from 1.
    uint32_t column;
} hunch_location;

// What a term is: one of HUNCH_TERM_*.
typedef int32_t hunch_term_kind;

// One node of a packed term. It takes 16 bytes, and will never change.
typedef struct {
    // One of HUNCH_TERM_*.
    hunch_term_kind kind;
    // The number of arguments, which is 0 for anything but a function.
    uint32_t arity;
    // An integer's value. For a string or a function, the index of its contents or name among the texts. Otherwise 0.
    int64_t value;
} hunch_node;

// Terms as flat arrays. The host allocates this struct, and it will never change.
//
// The terms follow each other, and each function is followed by its arguments. With the texts "in" and "hall",
// `in(3,"hall")` is the nodes {HUNCH_TERM_FUNCTION, 2, 0}, {HUNCH_TERM_INTEGER, 0, 3}, {HUNCH_TERM_STRING, 0, 1}.
// Read from the last node to the first, they can be decoded with a stack and no recursion.
typedef struct {
    // The nodes.
    const hunch_node *nodes;
    // The number of nodes.
    size_t node_count;
    // The bytes of a text table with the names and strings.
    const char *text;
    // The `text_count + 1` offsets of that table. Both pointers may be NULL if there are no texts.
    const uint64_t *offsets;
    // The number of texts.
    size_t text_count;
} hunch_packed;

// Computes `@name(...)`. It adds any number of terms to the reply, where none drops the instance, and returns 0.
// Anything else ends the solver with HUNCH_ERROR_CALLBACK. The arguments and the reply are borrowed until it returns.
typedef int32_t (*hunch_function_callback)(void *data, const hunch_list *arguments, hunch_reply *reply);

// Tells the host that a callback will not be called again, so that its user data can go.
typedef void (*hunch_release_callback)(void *data);

// What a search yields: one of HUNCH_ENUM_*.
typedef int32_t hunch_enum_mode;

// What happened in a step: one of HUNCH_STEP_*.
typedef int32_t hunch_step_kind;

// The value of an atom: one of HUNCH_VALUE_*.
typedef int32_t hunch_value;

// A record: the instance of a directive that a decision follows.
typedef struct {
    // The weight of the instance.
    int64_t weight;
    // The level of the instance.
    int64_t level;
    // Where the directive is written.
    const hunch_location *location;
    // The number of the directive.
    uint32_t directive;
} hunch_cause;

// A record: the instance of a rule that a conflict breaks, or else that has forced one of its literals.
typedef struct {
    // Where the rule is written.
    const hunch_location *location;
    // The literals of its body, without aggregates and comparisons, as in `day(3), not open(3)`.
    const char *instance;
} hunch_violation;

// A record: what happened in one step. Fields that its kind has no use for are 0 or NULL.
typedef struct {
    // One of HUNCH_STEP_*.
    hunch_step_kind kind;
    // DECISION: HUNCH_VALUE_TRUE or HUNCH_VALUE_FALSE.
    hunch_value value;
    // DECISION: the atom.
    const hunch_term *atom;
    // DECISION and BULK: the directive behind it, or NULL if the solver's own order decided.
    const hunch_cause *cause;
    // CONFLICT: the decision level of the conflict.
    uint32_t from_level;
    // CONFLICT: the decision level after the jump.
    uint32_t to_level;
    // CONFLICT: the rule instance that it broke, or NULL if none was found.
    const hunch_violation *violation;
} hunch_step;

// A record: decisions that directives could make now.
typedef struct {
    // The number of decisions.
    size_t count;
    // Each as the step that it would be: of kind HUNCH_STEP_DECISION, and with a cause.
    const hunch_step *const *items;
} hunch_decisions;

// What stands between a directive and an atom: one of HUNCH_OBSTACLE_*.
typedef int32_t hunch_obstacle_kind;

// A record: why one directive does not decide an atom now.
typedef struct {
    // One of HUNCH_OBSTACLE_*.
    hunch_obstacle_kind kind;
    // The number of the directive.
    uint32_t directive;
    // Where the failing literal is written, or else the directive.
    const hunch_location *location;
    // The reason in words.
    const char *message;
} hunch_obstacle;

// A record: an obstacle for each directive whose head matches an atom.
typedef struct {
    // The number of obstacles.
    size_t count;
    // The obstacles.
    const hunch_obstacle *const *items;
} hunch_obstacles;

// A record: assumptions that together rule out every answer set. There are none if the program has no answer set.
typedef struct {
    // The number of assumptions to blame.
    size_t count;
    // Their positions in the latest call of hunch_solver_assume, counted from 0 and in ascending order.
    const uint64_t *positions;
} hunch_core;

// What a member of an explanation or a repair is: one of HUNCH_REASON_*.
typedef int32_t hunch_reason_kind;

// A record: a variable of a statement, with its value in an instance.
typedef struct {
    // Its name.
    const char *name;
    // Its value.
    const hunch_term *value;
} hunch_variable;

// A record: a member of an explanation or of a repair.
typedef struct {
    // One of HUNCH_REASON_*.
    hunch_reason_kind kind;
    // HUNCH_VALUE_TRUE or HUNCH_VALUE_FALSE for an assumption or an external, and otherwise HUNCH_VALUE_UNASSIGNED.
    hunch_value value;
    // The atom of an assumption or an external, and otherwise NULL.
    const hunch_term *atom;
    // For an assumption, its position in the latest call of hunch_solver_assume, counted from 0.
    uint64_t position;
    // Where the statement is written, or NULL for an assumption.
    const hunch_location *location;
    // The statement as it is written, on one line. It is empty for an assumption.
    const char *statement;
    // All of this as one line for a person. It begins with `file:line:column: ` if there is a location.
    const char *report;
    // For an instance, the number of its statement's global variables, and otherwise 0.
    size_t variable_count;
    // Those variables, in the order of the text. In a program part, its parameters count too, and come first.
    const hunch_variable *const *variables;
} hunch_reason;

// A record: an explanation or a repair.
typedef struct {
    // The number of members.
    size_t count;
    // The externals, then the assumptions, and then the instances in the order of their statements.
    const hunch_reason *const *items;
} hunch_reasons;

// What hunch_solver_list gives: one of HUNCH_LIST_*.
typedef int32_t hunch_listing;

// A record: some models.
typedef struct {
    // The number of models.
    size_t count;
    // The models, best first.
    const hunch_model *const *items;
} hunch_models;

// A record: some integers.
typedef struct {
    // The number of integers.
    size_t count;
    // The integers.
    const int64_t *values;
} hunch_integers;

// A record: what has been learned, so far or in the end.
typedef struct {
    // The best directives, as statements. In the end they have comments, and there may be nothing but comments.
    const char *directives;
    // One short line: how many candidates have been tried, and how the best does.
    const char *summary;
} hunch_learning;

// Receives the best so far, which is borrowed until it returns. It returns 0 to go on, and anything else to end.
typedef int32_t (*hunch_learning_callback)(void *data, const hunch_learning *best);

// A record: the work of a solver since it was made.
typedef struct {
    // Models found.
    uint64_t models;
    // Decisions made.
    uint64_t decisions;
    // Those of them that followed a directive.
    uint64_t directive_decisions;
    // Conflicts met.
    uint64_t conflicts;
    // Restarts made.
    uint64_t restarts;
    // Literals propagated.
    uint64_t propagations;
    // Atoms known to be true before the search.
    uint64_t facts;
    // Variables of the search.
    uint64_t variables;
    // Nogoods that came from the program.
    uint64_t nogoods;
    // Learned nogoods that are kept now.
    uint64_t learned_nogoods;
    // How often lazy rules were made eager.
    uint64_t promotions;
    // An estimate of the memory in use.
    uint64_t memory_bytes;
    // The time spent on facts and eager rules.
    uint64_t grounding_nanoseconds;
    // The time spent on the search, with the lazy rules.
    uint64_t solving_nanoseconds;
} hunch_statistics;

// A record: the work that one directive has caused.
typedef struct {
    // Decisions made.
    uint64_t decisions;
    // Those of them that were undone.
    uint64_t undone;
    // The time spent finding its instances, estimated by sampling.
    uint64_t nanoseconds;
    // Where it is written.
    const hunch_location *location;
    // The number of the directive.
    uint32_t directive;
} hunch_directive_row;

// How a rule is instantiated: one of HUNCH_REGIME_*.
typedef int32_t hunch_regime;

// A record: the work that one rule has caused.
typedef struct {
    // The instances found. A lazy one counts each time it is found.
    uint64_t instances;
    // The time spent finding them, estimated by sampling.
    uint64_t nanoseconds;
    // Where it is written.
    const hunch_location *location;
    // One of HUNCH_REGIME_*: the laziest among the parts of the rule.
    hunch_regime regime;
} hunch_rule_row;

// A record: the conflicts that broke one rule, after decisions of one directive.
typedef struct {
    // How many there were. Beyond the first thousand of a solver, it is estimated by sampling.
    uint64_t conflicts;
    // The rule with one instance, or NULL if none was found.
    const hunch_violation *sample;
    // Where the directive is written, or NULL if the solver's own order or the host decided.
    const hunch_location *directive;
} hunch_conflict_row;

// A record: where in the program the work of a solver went.
typedef struct {
    // The number of rows for directives.
    size_t directive_count;
    // A row for each directive without one of clingo's modifiers.
    const hunch_directive_row *const *directives;
    // The number of rows for rules.
    size_t rule_count;
    // A row for each rule, once grounding has begun.
    const hunch_rule_row *const *rules;
    // The number of rows for conflicts.
    size_t conflict_count;
    // The most frequent first. The conflicts of steps are counted, and with the option "diagnose" all.
    const hunch_conflict_row *const *conflicts;
} hunch_profile;

// What a warning is about: one of HUNCH_WARNING_*.
typedef int32_t hunch_warning_kind;

// A record: something that is allowed, but probably not meant.
typedef struct {
    // The message alone, without location or source line.
    const char *message;
    // The warning as a person should see it: `file:line:column: info: message`, then the source line with a caret.
    const char *report;
    // The place that it is about, or NULL.
    const hunch_location *location;
    // One of HUNCH_WARNING_*.
    hunch_warning_kind kind;
} hunch_warning;

// Receives a warning, which is borrowed until it returns. It returns 0 to go on, and anything else to interrupt.
typedef int32_t (*hunch_warning_callback)(void *data, const hunch_warning *warning);

// Receives statistics, which are borrowed until it returns. It returns 0 to go on, and anything else to interrupt.
typedef int32_t (*hunch_progress_callback)(void *data, const hunch_statistics *statistics);

// The call succeeded.
#define HUNCH_OK 0

// A pointer that must not be NULL is NULL. The call changed nothing.
#define HUNCH_ERROR_NULL 1

// An argument makes no sense, or a text is not UTF-8. The call changed nothing.
#define HUNCH_ERROR_INVALID_ARGUMENT 2

// The call makes no sense at this point. It changed nothing.
#define HUNCH_ERROR_INVALID_STATE 3

// Another call is running on the handle, on another thread or below this callback. This call changed nothing.
#define HUNCH_ERROR_BUSY 4

// The result does not fit in the host's buffer.
#define HUNCH_ERROR_BUFFER_TOO_SMALL 5

// The call met a fault in Hunch. A handle that it was changing is now poisoned, and all others are unharmed.
#define HUNCH_ERROR_PANIC 6

// An earlier call on the handle gave HUNCH_ERROR_PANIC. The handle can only be freed.
#define HUNCH_ERROR_POISONED 7

// The text is not a program, or not a term.
#define HUNCH_ERROR_SYNTAX 8

// A variable is not bound.
#define HUNCH_ERROR_UNSAFE 9

// The program uses something that Hunch does not support, or that the host has forbidden.
#define HUNCH_ERROR_UNSUPPORTED 10

// A file cannot be read.
#define HUNCH_ERROR_IO 11

// An integer does not fit in 64 bits.
#define HUNCH_ERROR_OVERFLOW 12

// Something is past a fixed limit on nesting, arity or size.
#define HUNCH_ERROR_SIZE_LIMIT 13

// The memory limit was reached.
#define HUNCH_ERROR_MEMORY_LIMIT 14

// A host function failed.
#define HUNCH_ERROR_CALLBACK 15

// The time limit was reached. The call can be repeated.
#define HUNCH_ERROR_TIME_LIMIT 16

// The conflict limit was reached. The call can be repeated.
#define HUNCH_ERROR_CONFLICT_LIMIT 17

// An interrupter or a callback stopped the call. It can be repeated.
#define HUNCH_ERROR_INTERRUPTED 18

// `#inf`, the least term.
#define HUNCH_TERM_INFIMUM 1

// An integer.
#define HUNCH_TERM_INTEGER 2

// A string.
#define HUNCH_TERM_STRING 3

// A function or an atom. A constant is one without arguments, and a tuple is one whose name is "".
#define HUNCH_TERM_FUNCTION 4

// `#sup`, the greatest term.
#define HUNCH_TERM_SUPREMUM 5

// Answer sets, or cautious consequences if the program has a query.
#define HUNCH_ENUM_AUTO 0

// Growing sets of shown atoms. The last holds those that are in some answer set.
#define HUNCH_ENUM_BRAVE 1

// Shrinking sets of shown atoms. The last holds those that are in every answer set.
#define HUNCH_ENUM_CAUTIOUS 2

// F: false.
#define HUNCH_VALUE_FALSE 0

// T: true, and derived.
#define HUNCH_VALUE_TRUE 1

// M: true, but not yet derived.
#define HUNCH_VALUE_MUST_BE_TRUE 2

// Neither true nor false so far.
#define HUNCH_VALUE_UNASSIGNED 3

// An atom was decided, and the consequences were propagated.
#define HUNCH_STEP_DECISION 1

// The solver decided something that is no atom of the program, or took the other branch of an earlier decision.
#define HUNCH_STEP_INTERNAL 2

// A directive made false, all at once, the instances of a large choice rule that nothing else has named.
#define HUNCH_STEP_BULK 3

// The solver met a conflict, learned from it and jumped back.
#define HUNCH_STEP_CONFLICT 4

// The search started over, keeping what it has learned.
#define HUNCH_STEP_RESTART 5

// An answer set was found. hunch_solver_model gives it.
#define HUNCH_STEP_MODEL 6

// There is no further answer set.
#define HUNCH_STEP_EXHAUSTED 7

// Nothing: the directive is applicable, though another may have a higher priority.
#define HUNCH_OBSTACLE_NONE 0

// The atom is already T or F.
#define HUNCH_OBSTACLE_HEAD_ASSIGNED 1

// A literal of the condition fails.
#define HUNCH_OBSTACLE_CONDITION_FAILS 2

// The condition holds, but no applicable rule could derive the atom.
#define HUNCH_OBSTACLE_NO_APPLICABLE_RULE 3

// One of the host's assumptions.
#define HUNCH_REASON_ASSUMPTION 0

// The value of an external atom, whether the host or the program has given it.
#define HUNCH_REASON_EXTERNAL 1

// An instance of an integrity constraint.
#define HUNCH_REASON_CONSTRAINT 2

// An instance of the bounds of a choice, or of an aggregate in a head.
#define HUNCH_REASON_BOUNDS 3

// The atoms of the answer set that the search stands at, whether they are shown or not.
#define HUNCH_LIST_TRUE_ATOMS 0

// The terms that `#show term : body.` shows in that answer set.
#define HUNCH_LIST_TRUE_TERMS 1

// The terms that such statements could show.
#define HUNCH_LIST_POSSIBLE_TERMS 2

// The atoms that grounding has found to be facts.
#define HUNCH_LIST_FACTS 3

// The atoms that are external.
#define HUNCH_LIST_EXTERNALS 4

// A pair such as `("-p",2)` for each predicate that the program mentions.
#define HUNCH_LIST_PREDICATES 5

// The same for those that are shown.
#define HUNCH_LIST_SHOWN_PREDICATES 6

// A pair such as `(n,3)` for each constant.
#define HUNCH_LIST_CONSTANTS 7

// Under the option keep-scripts, a tuple for each `#script`: its language, its code, its file and its line. The
// library never runs one.
#define HUNCH_LIST_SCRIPTS 8

// It is evaluated to facts before the search.
#define HUNCH_REGIME_FACTS 0

// It is instantiated in full before the search.
#define HUNCH_REGIME_EAGER 1

// It is instantiated when its positive body holds.
#define HUNCH_REGIME_LAZY 2

// It is a choice rule whose instances do not exist until something names them.
#define HUNCH_REGIME_IMPLICIT 3

// Something that has no kind of its own.
#define HUNCH_WARNING_OTHER 0

// A predicate is used, in the program or by the host, but is in no fact and no head.
#define HUNCH_WARNING_UNDEFINED_ATOM 1

// An operation such as `1/0` has no value, so an instance was dropped.
#define HUNCH_WARNING_UNDEFINED_OPERATION 2

// A directive can never fire.
#define HUNCH_WARNING_IDLE_DIRECTIVE 3

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The version of the library, such as "0.1.0".
//
// @return Static text.
const char *hunch_version(void);

// The version of the library as a number to compare.
//
// @return major * 1000000 + minor * 1000 + patch.
uint32_t hunch_version_number(void);

// The name of a status, such as "HUNCH_ERROR_SYNTAX".
//
// @param status Any number.
// @return Static text, which is "unknown" for a number that is no status.
const char *hunch_status_name(hunch_status status);

// Whether a call merely stopped early. A solver goes on where it stopped if the call is repeated.
//
// @param status Any number.
// @return 1 for TIME_LIMIT, CONFLICT_LIMIT and INTERRUPTED, and 0 otherwise.
int32_t hunch_status_is_resumable(hunch_status status);

// The status that the failed call returned.
//
// @param error The error, or NULL.
// @return The status, or HUNCH_OK for NULL.
hunch_status hunch_error_status(const hunch_error *error);

// The message alone, without location or source line.
//
// @param error The error, or NULL.
// @return Text that is borrowed from the error, or "" for NULL.
const char *hunch_error_message(const hunch_error *error);

// The error as a person should see it: `file:line:column: error: message`, then the source line with a caret.
//
// @param error The error, or NULL.
// @return Text that is borrowed from the error, or "" for NULL.
const char *hunch_error_report(const hunch_error *error);

// The place in the program that is to blame.
//
// @param error The error, or NULL.
// @return A record that is borrowed from the error, or NULL if there is no such place.
const hunch_location *hunch_error_location(const hunch_error *error);

// Frees an error.
//
// @param error An owned error, or NULL.
void hunch_error_free(hunch_error *error);

// Makes an integer.
//
// @param value The integer.
// @param term Receives an owned term.
// @param error Only the common errors.
hunch_status hunch_term_new_integer(int64_t value, hunch_term **term, hunch_error **error);

// Makes a string.
//
// @param text, size The contents, without quotes or escapes.
// @param term Receives an owned term.
// @param error Only the common errors.
hunch_status hunch_term_new_string(const char *text, size_t size, hunch_term **term, hunch_error **error);

// Makes a function, an atom, a constant or a tuple.
//
// @param name A name as in a program, or "" for a tuple. A leading `-` is classical negation.
// @param arguments, arity The arguments, which stay the caller's. A constant has none.
// @param term Receives an owned term.
// @param error INVALID_ARGUMENT if a program could not use the name.
hunch_status hunch_term_new_function(const char *name,
                                     const hunch_term *const *arguments,
                                     size_t arity,
                                     hunch_term **term,
                                     hunch_error **error);

// Makes `#inf`.
//
// @param term Receives an owned term.
// @param error Only the common errors.
hunch_status hunch_term_new_infimum(hunch_term **term, hunch_error **error);

// Makes `#sup`.
//
// @param term Receives an owned term.
// @param error Only the common errors.
hunch_status hunch_term_new_supremum(hunch_term **term, hunch_error **error);

// Reads a term as hunch_term_format writes it, such as `in(3,"hall")`.
//
// @param text, size One term without variables or arithmetic.
// @param term Receives an owned term.
// @param error SYNTAX, OVERFLOW, SIZE_LIMIT.
hunch_status hunch_term_parse(const char *text, size_t size, hunch_term **term, hunch_error **error);

// Copies a term in constant time, so that a borrowed one can be kept.
//
// @param term The term.
// @param copy Receives an owned term.
// @param error Only the common errors.
hunch_status hunch_term_copy(const hunch_term *term, hunch_term **copy, hunch_error **error);

// Frees a term.
//
// @param term An owned term, or NULL.
void hunch_term_free(hunch_term *term);

// What a term is.
//
// @param term The term, or NULL.
// @return One of HUNCH_TERM_*, or 0 for NULL.
hunch_term_kind hunch_term_kind_of(const hunch_term *term);

// Reads an integer.
//
// @param term The term.
// @param value Receives the integer.
// @param error INVALID_ARGUMENT if the term is no integer.
hunch_status hunch_term_integer(const hunch_term *term, int64_t *value, hunch_error **error);

// Copies the contents of a string, without quotes or escapes.
//
// @param term The term.
// @param buffer, capacity, size A text buffer.
// @param error INVALID_ARGUMENT if the term is no string; BUFFER_TOO_SMALL.
hunch_status hunch_term_string(const hunch_term *term,
                               char *buffer,
                               size_t capacity,
                               size_t *size,
                               hunch_error **error);

// Copies the name of a function. It is "" for a tuple, and has a leading `-` for classical negation.
//
// @param term The term.
// @param buffer, capacity, size A text buffer.
// @param error INVALID_ARGUMENT if the term is no function; BUFFER_TOO_SMALL.
hunch_status hunch_term_name(const hunch_term *term, char *buffer, size_t capacity, size_t *size, hunch_error **error);

// Writes a term as in a program.
//
// @param term The term.
// @param buffer, capacity, size A text buffer.
// @param error BUFFER_TOO_SMALL; SIZE_LIMIT if the text would take 2 GiB.
hunch_status hunch_term_format(const hunch_term *term,
                               char *buffer,
                               size_t capacity,
                               size_t *size,
                               hunch_error **error);

// The number of arguments.
//
// @param term The term, or NULL.
// @return The number, which is 0 for anything but a function.
size_t hunch_term_arity(const hunch_term *term);

// An argument of a function.
//
// @param term The term, or NULL.
// @param index The position, counted from 0.
// @return A term that is borrowed from `term`, or NULL if there is no such argument.
const hunch_term *hunch_term_argument(const hunch_term *term, size_t index);

// Whether a term is a function with this name and number of arguments.
//
// @param term The term, or NULL.
// @param name The name as hunch_term_name gives it, or NULL.
// @param arity The number of arguments.
// @return 1 if so, and 0 otherwise.
int32_t hunch_term_matches(const hunch_term *term, const char *name, size_t arity);

// Compares two terms as `<` does in a program.
//
// @param left, right The terms. NULL comes before every term.
// @return -1, 0 or 1, if `left` is less than, equal to or greater than `right`.
int32_t hunch_term_compare(const hunch_term *left, const hunch_term *right);

// A hash that is the same for equal terms. It may differ between versions of the library.
//
// @param term The term, or NULL.
// @return The hash, or 0 for NULL.
uint64_t hunch_term_hash(const hunch_term *term);

// Makes a list of terms.
//
// @param terms, count The terms, which stay the caller's.
// @param list Receives an owned list.
// @param error Only the common errors.
hunch_status hunch_list_new(const hunch_term *const *terms, size_t count, hunch_list **list, hunch_error **error);

// Makes a list of any number of terms, of any shape, in one call.
//
// @param packed The terms. The struct and its arrays stay the caller's.
// @param list Receives an owned list.
// @param error INVALID_ARGUMENT if the nodes or texts are malformed, or a program could not use a name.
hunch_status hunch_list_unpack(const hunch_packed *packed, hunch_list **list, hunch_error **error);

// Frees a list.
//
// @param list An owned list, or NULL.
void hunch_list_free(hunch_list *list);

// The number of terms.
//
// @param list The list, or NULL.
// @return The number, or 0 for NULL.
size_t hunch_list_count(const hunch_list *list);

// One of the terms.
//
// @param list The list, or NULL.
// @param index The position, counted from 0.
// @return A term that is borrowed from the list, or NULL if there is no such term.
const hunch_term *hunch_list_get(const hunch_list *list, size_t index);

// Writes all terms as in a program, in one call. Term `i` is the C string at `text + offsets[i]`.
//
// @param list The list.
// @param text, offsets Receive a text table with a text for each term. Both are borrowed from the list.
// @param error SIZE_LIMIT if the text would take 2 GiB.
hunch_status hunch_list_format(const hunch_list *list,
                               const char **text,
                               const uint64_t **offsets,
                               hunch_error **error);

// Gives all terms with their structure, in one call.
//
// @param list The list.
// @param packed Is filled in. Its arrays are borrowed from the list.
// @param error SIZE_LIMIT if the nodes or the texts would take 2 GiB.
hunch_status hunch_list_pack(const hunch_list *list, hunch_packed *packed, hunch_error **error);

// Copies the arguments of atoms that hold only integers, in one call: `in(1,2) in(3,4)` gives 1, 2, 3, 4.
//
// @param list The list.
// @param arity The number of arguments of each atom.
// @param values, capacity The caller's array, and the number of integers that it has room for.
// @param error INVALID_ARGUMENT if a term is not a function of `arity` integers; BUFFER_TOO_SMALL if the capacity is
//     less than `arity * hunch_list_count(list)`. The array is then left as it was.
hunch_status hunch_list_integers(const hunch_list *list,
                                 size_t arity,
                                 int64_t *values,
                                 size_t capacity,
                                 hunch_error **error);

// Makes an empty program.
//
// @param program Receives an owned program.
// @param error Only the common errors.
hunch_status hunch_program_new(hunch_program **program, hunch_error **error);

// Copies a program, so that one encoding can be given different facts without being parsed again.
//
// @param program The program.
// @param copy Receives an owned program. It shares the host functions, and is interrupted separately.
// @param error Only the common errors.
hunch_status hunch_program_copy(const hunch_program *program, hunch_program **copy, hunch_error **error);

// Frees a program. Its solvers are not affected. A load that is running on it is interrupted.
//
// @param program An owned program, or NULL.
void hunch_program_free(hunch_program *program);

// Adds statements.
//
// @param program The program.
// @param name What locations call this text, in place of a file.
// @param text, size The statements.
// @param error The load errors.
hunch_status hunch_program_add_text(hunch_program *program,
                                    const char *name,
                                    const char *text,
                                    size_t size,
                                    hunch_error **error);

// Adds the contents of a file that the host has read. They are UTF-8, or UTF-16 with a byte-order mark.
//
// @param program The program.
// @param name What locations call this text.
// @param contents, size The bytes.
// @param error The load errors.
hunch_status hunch_program_add_bytes(hunch_program *program,
                                     const char *name,
                                     const char *contents,
                                     size_t size,
                                     hunch_error **error);

// Adds the statements in a file, unless it has been added or included before and has not changed since.
//
// @param program The program.
// @param path The path. Outside Windows it need not be UTF-8.
// @param error The load errors.
hunch_status hunch_program_add_file(hunch_program *program, const char *path, hunch_error **error);

// Adds a fact.
//
// @param program The program.
// @param atom The atom, which stays the caller's.
// @param error INVALID_ARGUMENT if the term is no atom; the load errors.
hunch_status hunch_program_add_fact(hunch_program *program, const hunch_term *atom, hunch_error **error);

// Adds facts: all of them, or none.
//
// @param program The program.
// @param atoms The atoms, which stay the caller's.
// @param error INVALID_ARGUMENT if a term is no atom; the load errors.
hunch_status hunch_program_add_facts(hunch_program *program, const hunch_list *atoms, hunch_error **error);

// Adds a table of integers as facts: "in", arity 2 and the values 1, 2, 3, 4 give `in(1,2). in(3,4).`
//
// @param program The program.
// @param name, arity The predicate, which has at least one argument. A leading `-` is classical negation.
// @param values The `arity * rows` integers, row after row.
// @param rows The number of facts.
// @param error INVALID_ARGUMENT if there can be no such predicate; the load errors.
hunch_status hunch_program_add_integer_facts(hunch_program *program,
                                             const char *name,
                                             size_t arity,
                                             const int64_t *values,
                                             size_t rows,
                                             hunch_error **error);

// Sets a constant. This overrides `#const`, as `-c` does on the command line.
//
// @param program The program.
// @param name The name of the constant.
// @param value The term, which stays the caller's.
// @param error INVALID_ARGUMENT if a program could not use the name; the load errors.
hunch_status hunch_program_set_constant(hunch_program *program,
                                        const char *name,
                                        const hunch_term *value,
                                        hunch_error **error);

// Sets a constant to a term that is written as in a program, and may use arithmetic and other constants.
//
// @param program The program.
// @param name The name of the constant.
// @param text, size The term.
// @param error INVALID_ARGUMENT if a program could not use the name; the load errors.
hunch_status hunch_program_set_constant_text(hunch_program *program,
                                             const char *name,
                                             const char *text,
                                             size_t size,
                                             hunch_error **error);

// Adds a directive. Directives are numbered from 0 in the order in which they were added, in text or one by one. A
// solver keeps the numbers of its program, and no number is used twice.
//
// @param program The program.
// @param text, size One `#heuristic` statement.
// @param directive Receives the number. May be NULL.
// @param error The load errors, with SYNTAX if the text holds anything else.
hunch_status hunch_program_add_directive(hunch_program *program,
                                         const char *text,
                                         size_t size,
                                         uint32_t *directive,
                                         hunch_error **error);

// Removes a directive. Solvers that were made before keep it.
//
// @param program The program.
// @param directive The number of the directive.
// @param error INVALID_ARGUMENT if the program has no such directive.
hunch_status hunch_program_remove_directive(hunch_program *program, uint32_t directive, hunch_error **error);

// Allows or forbids `#include` in all later loads. Until this is called, files may include, and texts and bytes may
// not. Whoever writes an `#include` can read the host's files.
//
// @param program The program.
// @param allowed 0 to make `#include` give UNSUPPORTED, and anything else to allow it.
// @param error Only the common errors.
hunch_status hunch_program_allow_includes(hunch_program *program, int32_t allowed, hunch_error **error);

// Defines `@name(...)` for the solvers that are made from now on, or replaces its definition.
//
// A solver remembers each result, so the function must give the same terms for the same arguments. It runs on the
// thread that called the solver, and so on several threads at once if several solvers are running.
//
// @param program The program.
// @param name The name, without `@`.
// @param function, data, release The callback. It is released when no program or solver has it any more.
// @param error INVALID_ARGUMENT if a program could not use the name.
hunch_status hunch_program_define_function(hunch_program *program,
                                           const char *name,
                                           hunch_function_callback function,
                                           void *data,
                                           hunch_release_callback release,
                                           hunch_error **error);

// Adds a term to the result of a host function.
//
// @param reply The reply.
// @param term The term, which stays the caller's.
// @param error Only the common errors.
hunch_status hunch_reply_add(hunch_reply *reply, const hunch_term *term, hunch_error **error);

// Adds an integer to the result of a host function.
//
// @param reply The reply.
// @param value The integer.
// @param error Only the common errors.
hunch_status hunch_reply_add_integer(hunch_reply *reply, int64_t value, hunch_error **error);

// Makes a host function fail, whatever it returns, and says why.
//
// @param reply The reply.
// @param message The reason, which becomes part of the message of the solver's error.
// @param error Only the common errors.
hunch_status hunch_reply_fail(hunch_reply *reply, const char *message, hunch_error **error);

// Makes the default settings.
//
// @param options Receives owned options.
// @param error Only the common errors.
hunch_status hunch_options_new(hunch_options **options, hunch_error **error);

// Sets an option by the name and value that the command line uses. The default comes first here:
//
// - grounding: auto, lazy, eager
// - integers: auto, on, off (whether numbers become integer variables rather than atoms)
// - directives: strict, alternate, off
// - restarts: auto, none, luby, geometric, adaptive
// - restart-interval: 100, or other conflicts before the first Luby or geometric restart
// - opt-mode: opt, optN, ignore, enum; bounds on the costs may follow, as in opt,10,200
// - opt-strategy: auto, bb, usc, lns, lp
// - enum-mode: auto, brave, cautious, record, domRec
// - dom-mod: no, or a modifier for all atoms or the shown ones, as in clingo
// - unsigned: TM, T (what an atom without a sign accepts in the condition of a directive)
// - single-shot: false, true (the program of a solver cannot change, which saves memory)
// - diagnose: false, true (the profile counts all conflicts, and not only those of hunch_solver_step)
// - project: false, true (answer sets that agree on the projected or shown atoms count as one)
// - all-atoms: false, true (models hold every atom, whatever #show says)
// - seed: 0, or any other number of 64 bits
// - random-ties: false, true (ties among directives are broken at random)
// - threads: 1, or up to 64 searches that run side by side during a call
// - memory-limit: 0 for none, or the megabytes that the solver may use
//
// @param options The options.
// @param name, value The option and its value.
// @param error INVALID_ARGUMENT for an unknown name or value.
hunch_status hunch_options_set(hunch_options *options, const char *name, const char *value, hunch_error **error);

// Frees options. Solvers that were made from them are not affected.
//
// @param options Owned options, or NULL.
void hunch_options_free(hunch_options *options);

// Checks and compiles a program. Grounding is left to the first call that needs it. The program's time limit and
// interrupter apply to this call.
//
// @param program The program. The solver does not depend on it afterwards.
// @param options The options, or NULL for the defaults. The solver does not depend on them afterwards.
// @param solver Receives an owned solver.
// @param error UNSAFE, SYNTAX, UNSUPPORTED, OVERFLOW, SIZE_LIMIT, MEMORY_LIMIT, TIME_LIMIT, INTERRUPTED.
hunch_status hunch_solver_new(const hunch_program *program,
                              const hunch_options *options,
                              hunch_solver **solver,
                              hunch_error **error);

// Frees a solver. A call that is running on it is interrupted, and the solver goes when that call returns.
//
// @param solver An owned solver, or NULL.
void hunch_solver_free(hunch_solver *solver);

// Runs to the next model of this search. If the program optimises, each is better than the one before.
//
// @param solver The solver.
// @param model Receives an owned model, or NULL (with HUNCH_OK) if there is no further one.
// @param error The search errors.
hunch_status hunch_solver_solve(hunch_solver *solver, hunch_model **model, hunch_error **error);

// Gives the latest model of this search. Once an optimising search is exhausted, it is marked as optimal.
//
// @param solver The solver.
// @param model Receives an owned model, or NULL (with HUNCH_OK) if this search has found none.
// @param error Only the common errors.
hunch_status hunch_solver_model(hunch_solver *solver, hunch_model **model, hunch_error **error);

// Tells whether this search is known to have no further model.
//
// @param solver The solver.
// @param exhausted Receives 1 if so, and 0 otherwise.
// @param error Only the common errors.
hunch_status hunch_solver_is_exhausted(hunch_solver *solver, int32_t *exhausted, hunch_error **error);

// Changes what a search yields, and starts a new one.
//
// @param solver The solver.
// @param mode One of HUNCH_ENUM_*.
// @param error INVALID_ARGUMENT for an unknown mode.
hunch_status hunch_solver_set_enum_mode(hunch_solver *solver, hunch_enum_mode mode, hunch_error **error);

// Tells what this search yields.
//
// @param solver The solver.
// @param mode Receives HUNCH_ENUM_AUTO for answer sets, or the kind of consequences. A query makes them cautious.
// @param error Only the common errors.
hunch_status hunch_solver_enum_mode(hunch_solver *solver, hunch_enum_mode *mode, hunch_error **error);

// Gives the shown atoms and terms, each once, with those of one predicate next to each other.
//
// @param model The model.
// @param atoms Receives an owned list.
// @param error Only the common errors.
hunch_status hunch_model_atoms(const hunch_model *model, hunch_list **atoms, hunch_error **error);

// Gives the shown atoms of one predicate.
//
// @param model The model.
// @param name, arity The predicate. A leading `-` is classical negation.
// @param atoms Receives an owned list, which is empty if there are no such atoms.
// @param error Only the common errors.
hunch_status hunch_model_atoms_of(const hunch_model *model,
                                  const char *name,
                                  size_t arity,
                                  hunch_list **atoms,
                                  hunch_error **error);

// Whether an atom is among the shown ones. After the first call, this takes constant time.
//
// @param model The model, or NULL.
// @param atom The atom, or NULL.
// @return 1 if so, and 0 otherwise.
int32_t hunch_model_contains(const hunch_model *model, const hunch_term *atom);

// The number of costs, one for each priority.
//
// @param model The model, or NULL.
// @return The number, which is 0 for NULL or if the program does not optimise.
size_t hunch_model_cost_count(const hunch_model *model);

// The costs, from the highest priority to the lowest.
//
// @param model The model, or NULL.
// @return An array that is borrowed from the model, or NULL if there are no costs.
const int64_t *hunch_model_costs(const hunch_model *model);

// Whether the costs were proven to be the least possible when the solver gave out this model.
//
// @param model The model, or NULL.
// @return 1 if so, and 0 otherwise.
int32_t hunch_model_is_optimal(const hunch_model *model);

// Frees a model. Lists that were made from it are not affected.
//
// @param model An owned model, or NULL.
void hunch_model_free(hunch_model *model);

// Takes one step: a decision with its propagation, or a conflict with its backjump. Steps and hunch_solver_solve can
// be mixed freely in one search.
//
// @param solver The solver.
// @param step Receives an owned record.
// @param error The search errors.
hunch_status hunch_solver_step(hunch_solver *solver, hunch_step **step, hunch_error **error);

// Frees a step.
//
// @param step An owned record from hunch_solver_step, or NULL.
void hunch_step_free(hunch_step *step);

// Reads the value that an atom has now, whether it is shown or not. One that only a lazy constraint rules out may
// still read as unassigned.
//
// @param solver The solver.
// @param atom The atom, which stays the caller's.
// @param value Receives one of HUNCH_VALUE_*.
// @param error INVALID_ARGUMENT if the term is no atom; the search errors.
hunch_status hunch_solver_value(hunch_solver *solver, const hunch_term *atom, hunch_value *value, hunch_error **error);

// Decides an atom as a directive would, and propagates. Like any decision, it may be undone later, and it loses no
// answer set. An atom that is decided true while no applicable rule derives it becomes M.
//
// @param solver The solver.
// @param atom The atom, which stays the caller's.
// @param value HUNCH_VALUE_TRUE or HUNCH_VALUE_FALSE.
// @param error INVALID_ARGUMENT for another value, or if the term is no atom; INVALID_STATE if the atom cannot be
//     decided any more, the next step is a conflict, or the search is at a model or exhausted; the search errors.
hunch_status hunch_solver_decide(hunch_solver *solver, const hunch_term *atom, hunch_value value, hunch_error **error);

// Adds a directive to this solver alone. It counts from the next step on.
//
// @param solver The solver.
// @param text, size One `#heuristic` statement without one of clingo's modifiers.
// @param directive Receives the number, which follows those of the program. May be NULL.
// @param error SYNTAX, UNSAFE or UNSUPPORTED for any other text, which changes nothing; the search errors.
hunch_status hunch_solver_add_directive(hunch_solver *solver,
                                        const char *text,
                                        size_t size,
                                        uint32_t *directive,
                                        hunch_error **error);

// Removes a directive from this solver alone. Its decisions stand.
//
// @param solver The solver.
// @param directive The number of the directive.
// @param error INVALID_ARGUMENT if the solver has no such directive.
hunch_status hunch_solver_remove_directive(hunch_solver *solver, uint32_t directive, hunch_error **error);

// Lists the applicable directives of highest priority, best first.
//
// @param solver The solver.
// @param most How many to list at most.
// @param decisions Receives an owned record.
// @param error The search errors.
hunch_status hunch_solver_best_directives(hunch_solver *solver,
                                          size_t most,
                                          hunch_decisions **decisions,
                                          hunch_error **error);

// Frees decisions, with all their items.
//
// @param decisions An owned record, or NULL.
void hunch_decisions_free(hunch_decisions *decisions);

// Tells, for each directive whose head matches an atom, what keeps it from deciding the atom now.
//
// @param solver The solver.
// @param atom The atom, which stays the caller's.
// @param obstacles Receives an owned record.
// @param error INVALID_ARGUMENT if the term is no atom; the search errors.
hunch_status hunch_solver_why_not(hunch_solver *solver,
                                  const hunch_term *atom,
                                  hunch_obstacles **obstacles,
                                  hunch_error **error);

// Frees obstacles, with all their items.
//
// @param obstacles An owned record, or NULL.
void hunch_obstacles_free(hunch_obstacles *obstacles);

// Starts a new search, for the answer sets in which these atoms have these values. They replace earlier assumptions,
// so a count of 0 starts over without any.
//
// @param solver The solver.
// @param atoms The atoms, which stay the caller's. They need not have an instance yet. One that the program
//     cannot have gives a warning in the next call that searches.
// @param values HUNCH_VALUE_TRUE or HUNCH_VALUE_FALSE for each atom.
// @param count The number of atoms and of values.
// @param error INVALID_ARGUMENT for another value, or if a term is no atom; the search errors.
hunch_status hunch_solver_assume(hunch_solver *solver,
                                 const hunch_term *const *atoms,
                                 const hunch_value *values,
                                 size_t count,
                                 hunch_error **error);

// Sets an `#external` atom, and starts a new search under the same assumptions.
//
// @param solver The solver.
// @param atom The atom, which stays the caller's.
// @param value HUNCH_VALUE_TRUE, HUNCH_VALUE_FALSE, or HUNCH_VALUE_UNASSIGNED to leave it to the search.
// @param error INVALID_ARGUMENT for another value, or if the atom is not external; the search errors.
hunch_status hunch_solver_set_external(hunch_solver *solver,
                                       const hunch_term *atom,
                                       hunch_value value,
                                       hunch_error **error);

// After a search that found no answer set, gives assumptions to blame. This takes no further search.
//
// @param solver The solver.
// @param core Receives an owned record.
// @param error INVALID_STATE at any other time.
hunch_status hunch_solver_core(hunch_solver *solver, hunch_core **core, hunch_error **error);

// After a search that found no answer set, gives assumptions to blame of which none can be left out. This takes up
// to one search for each.
//
// @param solver The solver.
// @param core Receives an owned record.
// @param error INVALID_STATE at any other time; the search errors.
hunch_status hunch_solver_minimal_core(hunch_solver *solver, hunch_core **core, hunch_error **error);

// Frees a core.
//
// @param core An owned record, or NULL.
void hunch_core_free(hunch_core *core);

// Finds the shown atoms that are in some answer set under the assumptions, without enumerating them all. Costs are
// ignored. A new search starts afterwards, except that a core can be read if there is no answer set.
//
// @param solver The solver.
// @param model Receives an owned model with these atoms, or NULL (with HUNCH_OK) if there is no answer set.
// @param error The search errors.
hunch_status hunch_solver_brave_consequences(hunch_solver *solver, hunch_model **model, hunch_error **error);

// The same as hunch_solver_brave_consequences, for the shown atoms that are in every answer set.
//
// @param solver The solver.
// @param model Receives an owned model with these atoms, or NULL (with HUNCH_OK) if there is no answer set.
// @param error The search errors.
hunch_status hunch_solver_cautious_consequences(hunch_solver *solver, hunch_model **model, hunch_error **error);

// Finds the brave or cautious consequences among the atoms of some predicates, whatever `#show` and `#project` say. In
// all else it is like hunch_solver_brave_consequences.
//
// @param solver The solver.
// @param mode HUNCH_ENUM_BRAVE or HUNCH_ENUM_CAUTIOUS.
// @param predicates Separated by spaces, as in "pick/1 -open/2". One that the program does not have gives a warning.
// @param model Receives an owned model with these atoms, or NULL (with HUNCH_OK) if there is no answer set.
// @param error INVALID_ARGUMENT for another mode, or if a predicate is not written so; the search errors.
hunch_status hunch_solver_consequences_of(hunch_solver *solver,
                                          hunch_enum_mode mode,
                                          const char *predicates,
                                          hunch_model **model,
                                          hunch_error **error);

// After a search that found no answer set, tells why: gives assumptions, values of externals, and instances of
// constraints and of choice bounds that have no answer set together, and of which none can be left out. There are none
// if the other rules have no answer set by themselves.
//
// @param solver The solver.
// @param reasons Receives an owned record.
// @param error INVALID_STATE at any other time; the search errors, but none of them ends the solver.
hunch_status hunch_solver_explain(hunch_solver *solver, hunch_reasons **reasons, hunch_error **error);

// After a search that found no answer set, gives the next minimal set of choices without which there is one. The
// choices are the assumptions, and the externals that the host has made true or false. To give up an external is to
// leave it to the search. A new search, or other kept atoms, start the listing over.
//
// @param solver The solver.
// @param kept The atoms whose choices must not be given up, or NULL for none. The list stays the caller's.
// @param repair Receives an owned record, or NULL (with HUNCH_OK) if there is no further repair.
// @param error INVALID_STATE at any other time; INVALID_ARGUMENT if a term is no atom; the search errors.
hunch_status hunch_solver_next_repair(hunch_solver *solver,
                                      const hunch_list *kept,
                                      hunch_reasons **repair,
                                      hunch_error **error);

// Frees an explanation or a repair, with all its items.
//
// @param reasons An owned record, or NULL.
void hunch_reasons_free(hunch_reasons *reasons);

// Gives one page of the atoms of a predicate that its rules could derive, also where grounding is lazy. These include
// all atoms that are in some answer set, shown or not, whatever is assumed. Constraints are not looked at, and nothing
// is searched. The order stays the same for as long as the program does.
//
// @param solver The solver.
// @param name, arity The predicate. A leading `-` is classical negation. One that the program does not have has no
//     atoms, and gives a warning.
// @param first The position of the page's first atom, counted from 0.
// @param count How many atoms to give at most. A page with fewer is the last.
// @param atoms Receives an owned list.
// @param error INVALID_ARGUMENT if a program could not use the name; the search errors.
hunch_status hunch_solver_possible_atoms(hunch_solver *solver,
                                         const char *name,
                                         size_t arity,
                                         size_t first,
                                         size_t count,
                                         hunch_list **atoms,
                                         hunch_error **error);

// Adds facts of any predicates to the solver's program: all of them, or none.
//
// This and the next four functions are *changes*. After one, the answers are those of a fresh solver on the changed
// program, and a new search starts from the last answer. Assumptions, externals, directives, limits and callbacks
// stay. The program that the solver was made from is not affected. A change compiles, and leaves grounding to the next
// call that needs it. One that fails leaves the solver as it was. The *change errors* are those of hunch_solver_new,
// but under the solver's limits and interrupter, and INVALID_STATE under the option single-shot.
//
// @param solver The solver.
// @param atoms The atoms, which stay the caller's.
// @param error INVALID_ARGUMENT if a term is no atom; the change errors.
hunch_status hunch_solver_add_facts(hunch_solver *solver, const hunch_list *atoms, hunch_error **error);

// Removes facts, however often they were added: all of them, or none. Rules may still derive the atoms.
//
// @param solver The solver.
// @param atoms The atoms, which stay the caller's. Each must have been added as a fact, or written as one in `base`
//   with plain values. `p(1..3).` is a rule, and so is a fact in a part or a group.
// @param error INVALID_ARGUMENT for any other term; the change errors.
hunch_status hunch_solver_remove_facts(hunch_solver *solver, const hunch_list *atoms, hunch_error **error);

// Adds statements as a group, in place of any group that has this name.
//
// @param solver The solver.
// @param name The name of the group, which locations use in place of a file.
// @param text, size The statements, without `#include` and `#program`.
// @param error The load errors; the change errors.
hunch_status hunch_solver_add_group(hunch_solver *solver,
                                    const char *name,
                                    const char *text,
                                    size_t size,
                                    hunch_error **error);

// Removes a group, with its directives.
//
// @param solver The solver.
// @param name The name of the group.
// @param error INVALID_ARGUMENT if there is no such group; the change errors.
hunch_status hunch_solver_remove_group(hunch_solver *solver, const char *name, hunch_error **error);

// Adds the statements under `#program name(parameters).` Doing so again with the same arguments adds nothing. Unlike
// with hunch_solver_ground, the rules so far apply to the new atoms too.
//
// @param solver The solver.
// @param name The name of the part.
// @param arguments A term for each parameter. They stay the caller's.
// @param error INVALID_ARGUMENT if no part has this name and this many parameters; the change errors.
hunch_status hunch_solver_add_part(hunch_solver *solver,
                                   const char *name,
                                   const hunch_list *arguments,
                                   hunch_error **error);

// Makes an `#external` atom false for good, unless a later change gives it a rule, and starts a new search.
//
// @param solver The solver.
// @param atom The atom, which stays the caller's.
// @param error INVALID_ARGUMENT if the atom is not external, or has been released; the search errors.
hunch_status hunch_solver_release_external(hunch_solver *solver, const hunch_term *atom, hunch_error **error);

// Adds statements to their parts, where they wait for hunch_solver_ground. That goes for those of `base` too.
// `#const`, `#defined` and `#show` with a signature count from the next change on.
//
// @param solver The solver.
// @param name What locations call this text, in place of a file.
// @param text, size The statements.
// @param error The load errors; INVALID_STATE under the option single-shot.
hunch_status hunch_solver_add_text(hunch_solver *solver,
                                   const char *name,
                                   const char *text,
                                   size_t size,
                                   hunch_error **error);

// The same for the statements in a file.
//
// @param solver The solver.
// @param path The path of the file.
// @param error The load errors; INVALID_STATE under the option single-shot.
hunch_status hunch_solver_add_file(hunch_solver *solver, const char *path, hunch_error **error);

// Adds parts with clingo's meaning: their rules see only the atoms that can be derived by now, and never those of a
// later call. The `base` of the program that the solver was made from counts as grounded. This is a change, so rules
// are instantiated only when a search needs them.
//
// @param solver The solver.
// @param parts Terms such as `base` and `step(3)`, which stay the caller's. An unknown part adds nothing.
// @param error INVALID_ARGUMENT if a term is no name with arguments; the change errors.
hunch_status hunch_solver_ground(hunch_solver *solver, const hunch_list *parts, hunch_error **error);

// Computes each `@name(...)` that the program has not defined, in the parts that are grounded from now on. The
// function gets the name as a string, and then the arguments. All else is as for hunch_program_define_function.
//
// @param solver The solver.
// @param function, data, release The callback. It is released when no program or solver has it any more.
// @param error INVALID_STATE under the option single-shot.
hunch_status hunch_solver_set_context(hunch_solver *solver,
                                      hunch_function_callback function,
                                      void *data,
                                      hunch_release_callback release,
                                      hunch_error **error);

// Gives the solver's program with all changes so far, for solvers with other options. The values of externals are not
// part of it.
//
// @param solver The solver.
// @param program Receives an owned program.
// @param error INVALID_STATE under the option single-shot.
hunch_status hunch_solver_to_program(hunch_solver *solver, hunch_program **program, hunch_error **error);

// Rules out, for the rest of this search, the answer sets in which all these atoms have these values. The next search
// starts without the nogoods that have been learned so far.
//
// @param solver The solver.
// @param atoms, values, count As for hunch_solver_assume.
// @param error INVALID_ARGUMENT as there; UNSUPPORTED if choices are grounded lazily, and the search has reported
//     answer sets that it does not remember: under grounding=lazy, or after 65,536 of them; the search errors.
hunch_status hunch_solver_add_nogood(hunch_solver *solver,
                                     const hunch_term *const *atoms,
                                     const hunch_value *values,
                                     size_t count,
                                     hunch_error **error);

// Lists atoms, terms or declarations. The search goes on where it was.
//
// @param solver The solver.
// @param listing One of HUNCH_LIST_*.
// @param terms Receives an owned list.
// @param error INVALID_ARGUMENT for any other listing; INVALID_STATE for what is true, unless the search stands at an
//     answer set, and for constants and scripts under the option single-shot; the search errors.
hunch_status hunch_solver_list(hunch_solver *solver, hunch_listing listing, hunch_list **terms, hunch_error **error);

// Searches for better models until the best is proven optimal, or a limit or an interrupt ends the call, and gives the
// best of this search. hunch_model_is_optimal tells which it was. The limits are for the whole call, and a further
// call goes on from there. Without costs, it gives the first model.
//
// @param solver The solver.
// @param model Receives an owned model, or NULL (with HUNCH_OK) if there is no answer set.
// @param error The search errors, but TIME_LIMIT, CONFLICT_LIMIT and INTERRUPTED only while there is no model.
hunch_status hunch_solver_improve(hunch_solver *solver, hunch_model **model, hunch_error **error);

// Finds the models of the least costs under the assumptions and the cost bound. A new search starts afterwards.
//
// @param solver The solver.
// @param most How many are wanted. There are fewer only if there are no more.
// @param models Receives an owned record.
// @param error The search errors.
hunch_status hunch_solver_best_models(hunch_solver *solver, size_t most, hunch_models **models, hunch_error **error);

// Frees a record of models, with the models.
//
// @param models An owned record, or NULL.
void hunch_models_free(hunch_models *models);

// Gives the priorities that the costs of a model are for, highest first. This grounds the program.
//
// @param solver The solver.
// @param priorities Receives an owned record, which is empty if the program does not optimise.
// @param error The search errors.
hunch_status hunch_solver_priorities(hunch_solver *solver, hunch_integers **priorities, hunch_error **error);

// Gives what an optimal model costs at least on each priority, highest first. This takes no further search.
//
// @param solver The solver.
// @param bounds Receives an owned record, which is empty until this search has a model with costs.
// @param error Only the common errors.
hunch_status hunch_solver_lower_bounds(hunch_solver *solver, hunch_integers **bounds, hunch_error **error);

// Frees a record of integers.
//
// @param integers An owned record, or NULL.
void hunch_integers_free(hunch_integers *integers);

// Starts a new search. In it and in later ones, models cost at most this much: lexicographically, from the highest
// priority on. Priorities beyond the end are free, so a count of 0 lifts the bound.
//
// @param solver The solver.
// @param bound, count The costs, which stay the caller's.
// @param error Only the common errors.
hunch_status hunch_solver_set_cost_bound(hunch_solver *solver, const int64_t *bound, size_t count, hunch_error **error);

// Starts a new search that tries these values first, before any directive, until it has a model. Unlike assumptions
// they give way where they must, and they are for this search alone. To start from a model, pass its atoms as true.
//
// @param solver The solver.
// @param atoms The atoms, which stay the caller's.
// @param values HUNCH_VALUE_TRUE or HUNCH_VALUE_FALSE for each atom.
// @param count The number of atoms and of values.
// @param error INVALID_ARGUMENT for another value, or if a term is no atom.
hunch_status hunch_solver_start_from(hunch_solver *solver,
                                     const hunch_term *const *atoms,
                                     const hunch_value *values,
                                     size_t count,
                                     hunch_error **error);

// Finds the least and the greatest integer that an argument has in any answer set under the assumptions, among the
// atoms that agree with this one in all other arguments. Values between the two need not be possible. Costs are
// ignored, and a new search starts afterwards.
//
// @param solver The solver.
// @param atom The atom, which stays the caller's. What it has in that argument does not matter.
// @param argument The position of the argument, counted from 0.
// @param least, greatest Receive the two integers, or 0 if there are none.
// @param found Receives 1 if some answer set has such an atom with an integer there, and 0 otherwise.
// @param error INVALID_ARGUMENT if the term is no atom or has no such argument; the search errors.
hunch_status hunch_solver_range(hunch_solver *solver,
                                const hunch_term *atom,
                                size_t argument,
                                int64_t *least,
                                int64_t *greatest,
                                int32_t *found,
                                hunch_error **error);

// The same as hunch_solver_range for many arguments, which is faster than one by one. If a limit or an interrupt ends
// the call after some integer has been found, it gives what is known so far, and repeating it goes on from there.
//
// @param solver The solver.
// @param atoms The atoms, which stay the caller's.
// @param arguments For each atom, the position of its argument.
// @param count The number of atoms and of positions.
// @param ends Room for 4 integers for each atom. The first two receive the least and the greatest that have been
//     found, and the other two the least and the greatest that are still possible. The two ranges are equal unless
//     the call was cut short. An empty one is given as 1 and 0.
// @param error INVALID_ARGUMENT if a term is no atom or has no such argument; the search errors.
hunch_status hunch_solver_ranges(hunch_solver *solver,
                                 const hunch_term *const *atoms,
                                 const uint64_t *arguments,
                                 size_t count,
                                 int64_t *ends,
                                 hunch_error **error);

// Reads the integer that an argument has in the answer set that hunch_solver_solve has just given, whether the atom
// is shown or not. Of several true atoms that agree with this one in all other arguments, the least counts.
//
// @param solver The solver.
// @param atom The atom, which stays the caller's. What it has in that argument does not matter.
// @param argument The position of the argument, counted from 0.
// @param value Receives the integer, or 0 if there is none.
// @param found Receives 1 if the answer set has such an atom with an integer there, and 0 otherwise.
// @param error INVALID_ARGUMENT if the term is no atom or has no such argument; INVALID_STATE unless the search stands
//     at an answer set; the search errors.
hunch_status hunch_solver_number(hunch_solver *solver,
                                 const hunch_term *atom,
                                 size_t argument,
                                 int64_t *value,
                                 int32_t *found,
                                 hunch_error **error);

// Learns directives for a program from small instances. Add them to the program for a large instance. There are none
// if nothing beats the search without. Directives that the program has are kept, and are not repeated.
//
// The same arguments give the same directives, unless the machine is too slow to do the work that the limit stands for.
// If the callback or the program's interrupter ends the call, it succeeds with the best so far.
//
// @param program The program, which is not changed.
// @param options The options for the solvers that try candidates, or NULL for the defaults.
// @param names, texts, count For each instance, what locations call it and its statements. Each is added to a copy of
//     the program. Without any, the program is its own example.
// @param milliseconds The time limit, or HUNCH_NO_LIMIT. Learning ends sooner if nothing more pays.
// @param callback, data What is called about ten times a second during this call, or NULL.
// @param learning Receives an owned record.
// @param error UNSUPPORTED for the incremental mode; the errors of loading an instance and of solving it.
hunch_status hunch_program_learn(const hunch_program *program,
                                 const hunch_options *options,
                                 const char *const *names,
                                 const char *const *texts,
                                 size_t count,
                                 uint64_t milliseconds,
                                 hunch_learning_callback callback,
                                 void *data,
                                 hunch_learning **learning,
                                 hunch_error **error);

// Frees what has been learned.
//
// @param learning An owned record, or NULL.
void hunch_learning_free(hunch_learning *learning);

// Limits the time of each later load, and of making each solver.
//
// @param program The program.
// @param milliseconds The limit, or HUNCH_NO_LIMIT as at first.
// @param error Only the common errors.
hunch_status hunch_program_set_time_limit(hunch_program *program, uint64_t milliseconds, hunch_error **error);

// Limits the memory that a program takes. A solver has its own limit, the option "memory-limit".
//
// @param program The program.
// @param bytes The limit, or HUNCH_NO_LIMIT as at first.
// @param error Only the common errors.
hunch_status hunch_program_set_memory_limit(hunch_program *program, uint64_t bytes, hunch_error **error);

// Limits the time of each later call that grounds or searches.
//
// @param solver The solver.
// @param milliseconds The limit, or HUNCH_NO_LIMIT as at first.
// @param error Only the common errors.
hunch_status hunch_solver_set_time_limit(hunch_solver *solver, uint64_t milliseconds, hunch_error **error);

// Limits the conflicts of each later call that searches.
//
// @param solver The solver.
// @param conflicts The limit, or HUNCH_NO_LIMIT as at first.
// @param error Only the common errors.
hunch_status hunch_solver_set_conflict_limit(hunch_solver *solver, uint64_t conflicts, hunch_error **error);

// Gives a handle that stops a program's loads, and the making of solvers from it. This works on a busy program too.
//
// @param program The program.
// @param interrupter Receives an owned interrupter.
// @param error Only the common errors.
hunch_status hunch_program_interrupter(const hunch_program *program,
                                       hunch_interrupter **interrupter,
                                       hunch_error **error);

// Gives a handle that stops a solver's calls. This works on a busy solver too.
//
// @param solver The solver.
// @param interrupter Receives an owned interrupter.
// @param error Only the common errors.
hunch_status hunch_solver_interrupter(const hunch_solver *solver, hunch_interrupter **interrupter, hunch_error **error);

// Makes the running call end with HUNCH_ERROR_INTERRUPTED, or else the next call that loads, grounds or searches.
// It returns at once, and a signal handler may call it.
//
// @param interrupter The interrupter, or NULL to do nothing.
void hunch_interrupter_interrupt(const hunch_interrupter *interrupter);

// Withdraws an interrupt that no call has seen, such as one that came just too late for the call it was meant for.
//
// @param interrupter The interrupter, or NULL.
// @return 1 if there was such an interrupt, and 0 otherwise.
int32_t hunch_interrupter_clear(const hunch_interrupter *interrupter);

// Frees an interrupter.
//
// @param interrupter An owned interrupter, or NULL.
void hunch_interrupter_free(hunch_interrupter *interrupter);

// Reads the totals of the work done so far.
//
// @param solver The solver.
// @param statistics Receives an owned record.
// @param error Only the common errors.
hunch_status hunch_solver_statistics(hunch_solver *solver, hunch_statistics **statistics, hunch_error **error);

// Frees statistics.
//
// @param statistics An owned record, or NULL.
void hunch_statistics_free(hunch_statistics *statistics);

// Reads the work done so far for each directive and each rule.
//
// @param solver The solver.
// @param profile Receives an owned record.
// @param error Only the common errors.
hunch_status hunch_solver_profile(hunch_solver *solver, hunch_profile **profile, hunch_error **error);

// Frees a profile, with all its rows.
//
// @param profile An owned record, or NULL.
void hunch_profile_free(hunch_profile *profile);

// Sets the callback for warnings, which are dropped while there is none. They come during calls that ground or
// search, and those about the program's text come in the first.
//
// @param solver The solver.
// @param callback, data, release The callback, or NULL for none. It is released when replaced, or with the solver.
// @param error Only the common errors.
hunch_status hunch_solver_on_warning(hunch_solver *solver,
                                     hunch_warning_callback callback,
                                     void *data,
                                     hunch_release_callback release,
                                     hunch_error **error);

// Sets the callback that is called about ten times a second during a call that grounds or searches.
//
// @param solver The solver.
// @param callback, data, release The callback, or NULL for none. It is released when replaced, or with the solver.
// @param error Only the common errors.
hunch_status hunch_solver_on_progress(hunch_solver *solver,
                                      hunch_progress_callback callback,
                                      void *data,
                                      hunch_release_callback release,
                                      hunch_error **error);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* HUNCH_H */
