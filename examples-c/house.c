/* Configures a house: passes its things as typed facts, registers directives, solves, and checks the layout.
 *
 *     house examples-c/encodings/house.lp [THINGS]
 */
#define _XOPEN_SOURCE 700

#include "check.h"

#include <inttypes.h>
#include <time.h>
#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <psapi.h>
#else
#include <sys/resource.h>
#endif

enum { CABINET_CAPACITY = 5, ROOM_SLOTS = 4, ROOMS_PRINTED = 6 };

/* Things, cabinets and rooms are numbered from 1, so that 0 can mean "none". There are equally many of each. */
typedef struct {
    struct thing {
        int64_t owner, cabinet;
        int is_long;
    } *things;
    struct cabinet {
        int64_t room;
        int things, is_high;
    } *cabinets;
    struct room {
        int64_t owner;
        int slots;
    } *rooms;
    int64_t size, people;
} house;

/* encodings/house-directives.lp explains these, and adds those for a house that already has a layout. */
static const char *const DIRECTIVES[] = {
    "#heuristic in(X,C) : high(C), not full(C), holds(C,P), owner(X,P), long(X), not T stored(X). [0@7]",
    "#heuristic in(X,C) : cabinet(C), not used(C), long(X), not T stored(X). [-C@6]",
    "#heuristic in(X,C) : holds(C,P), not full(C), owner(X,P), not T stored(X). [0@5]",
    "#heuristic in(X,C) : cabinet(C), not used(C), thing(X), not T stored(X). [-C@4]",
    "#heuristic at(C,R) : belongs(R,P), not taken(R,3), holds(C,P), high(C), not T located(C). [1@3]",
    "#heuristic at(C,R) : belongs(R,P), not taken(R,4), holds(C,P), not high(C), not T located(C). [0@3]",
    "#heuristic at(C,R) : room(R), not occupied(R), used(C), not T located(C). [-R@2]",
    "#heuristic F in(X,C) : thing(X), cabinet(C). [0@1]",
    "#heuristic F at(C,R) : used(C), room(R). [0@1]",
};

static void require(int holds, const char *otherwise) {
    if (!holds) {
        fprintf(stderr, "house: %s\n", otherwise);
        exit(EXIT_FAILURE);
    }
}

static void *zeroed(size_t count, size_t size) {
    void *memory = calloc(count + 1, size);
    require(memory != NULL, "out of memory");
    return memory;
}

/* People own 4 to 16 things in turn, and every seventh thing is long. */
static house make_house(int64_t size) {
    house h = {.size = size};
    h.things = zeroed((size_t)size, sizeof *h.things);
    h.cabinets = zeroed((size_t)size, sizeof *h.cabinets);
    h.rooms = zeroed((size_t)size, sizeof *h.rooms);
    for (int64_t t = 1, left = 0; t <= size; t++, left--) {
        if (left == 0) left = 4 + ++h.people * 5 % 13;
        h.things[t].owner = h.people;
        h.things[t].is_long = t % 7 == 0;
    }
    return h;
}

/* Each call passes a table of one row. A host that has its data in arrays passes a whole table at once. */
static void add_facts(hunch_program *program, const house *h) {
    for (int64_t n = 1; n <= h->size; n++) {
        const int64_t ownership[] = {n, h->things[n].owner};
        check(hunch_program_add_integer_facts(program, "thing", 1, &n, 1, &error));
        check(hunch_program_add_integer_facts(program, "owner", 2, ownership, 1, &error));
        if (h->things[n].is_long) check(hunch_program_add_integer_facts(program, "long", 1, &n, 1, &error));
        check(hunch_program_add_integer_facts(program, "cabinet", 1, &n, 1, &error));
        check(hunch_program_add_integer_facts(program, "room", 1, &n, 1, &error));
    }
}

/* The arguments of a predicate's atoms, row after row and with a 0 after the last. The caller frees them. */
static int64_t *read_table(const hunch_model *model, const char *name, size_t arity, const house *h) {
    hunch_list *atoms;
    check(hunch_model_atoms_of(model, name, arity, &atoms, &error));
    const size_t count = arity * hunch_list_count(atoms);
    int64_t *values = zeroed(count, sizeof *values);
    check(hunch_list_integers(atoms, arity, values, count, &error));
    hunch_list_free(atoms);
    for (size_t i = 0; i < count; i++) require(1 <= values[i] && values[i] <= h->size, "a number is out of range");
    return values;
}

static void read_layout(const hunch_model *model, house *h) {
    int64_t *in = read_table(model, "in", 2, h);
    for (const int64_t *row = in; *row != 0; row += 2) {
        require(h->things[row[0]].cabinet == 0, "a thing is in two cabinets");
        h->things[row[0]].cabinet = row[1];
    }
    int64_t *at = read_table(model, "at", 2, h);
    for (const int64_t *row = at; *row != 0; row += 2) {
        require(h->cabinets[row[0]].room == 0, "a cabinet is in two rooms");
        h->cabinets[row[0]].room = row[1];
    }
    int64_t *high = read_table(model, "high", 1, h);
    for (const int64_t *row = high; *row != 0; row++) h->cabinets[*row].is_high = 1;
    free(in);
    free(at);
    free(high);
}

/* Fills in the loads of cabinets and rooms, and ends the program if the layout breaks a rule. */
static void check_layout(house *h) {
    for (const struct thing *thing = h->things + 1; thing <= h->things + h->size; thing++) {
        require(thing->cabinet != 0, "a thing has no cabinet");
        struct cabinet *cabinet = &h->cabinets[thing->cabinet];
        require(++cabinet->things <= CABINET_CAPACITY, "a cabinet holds too many things");
        require(cabinet->is_high || !thing->is_long, "a long thing is in a small cabinet");
        require(cabinet->room != 0, "a cabinet has no room");
        struct room *room = &h->rooms[cabinet->room];
        require(room->owner == 0 || room->owner == thing->owner, "a room has two owners");
        room->owner = thing->owner;
    }
    for (const struct cabinet *cabinet = h->cabinets + 1; cabinet <= h->cabinets + h->size; cabinet++) {
        if (cabinet->room == 0) continue;
        h->rooms[cabinet->room].slots += cabinet->is_high ? 2 : 1;
        require(h->rooms[cabinet->room].slots <= ROOM_SLOTS, "a room has too many cabinets");
    }
}

static void print_room(const house *h, int64_t r) {
    printf("  room %" PRId64 ", person %3" PRId64 ":", r, h->rooms[r].owner);
    for (int64_t c = 1; c <= h->size; c++) {
        if (h->cabinets[c].room != r) continue;
        printf(" %s[", h->cabinets[c].is_high ? "high" : "small");
        for (int64_t t = 1; t <= h->size; t++) {
            if (h->things[t].cabinet == c) printf(" %" PRId64 "%s", t, h->things[t].is_long ? "*" : "");
        }
        printf(" ]");
    }
    putchar('\n');
}

static void print_layout(const house *h) {
    int cabinets = 0, high = 0, rooms = 0;
    puts("The first rooms, with their cabinets and things (* is long):");
    for (int64_t n = 1; n <= h->size; n++) {
        cabinets += h->cabinets[n].things > 0;
        high += h->cabinets[n].is_high;
        if (h->rooms[n].slots > 0 && ++rooms <= ROOMS_PRINTED) print_room(h, n);
    }
    printf("\nHouse    %" PRId64 " things of %" PRId64 " people\n", h->size, h->people);
    printf("Layout   %d cabinets (%d high) in %d rooms; every rule checked\n", cabinets, high, rooms);
}

static double peak_bytes(void) {
#ifdef _WIN32
    PROCESS_MEMORY_COUNTERS counters = {0};
    GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters);
    return (double)counters.PeakWorkingSetSize;
#else
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    return (double)usage.ru_maxrss;
#else
    return (double)usage.ru_maxrss * 1024;
#endif
#endif
}

static void print_effort(hunch_solver *solver, double seconds) {
    hunch_statistics *statistics;
    check(hunch_solver_statistics(solver, &statistics, &error));
    printf("Search   %" PRIu64 " decisions (%" PRIu64 " by directives), %" PRIu64 " conflicts\n", statistics->decisions,
           statistics->directive_decisions, statistics->conflicts);
    hunch_statistics_free(statistics);

    printf("Time     %.3f s to load and solve\n", seconds);
    printf("Memory   %.1f MB at the peak, for the whole process\n", peak_bytes() / (1 << 20));
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
    char *rest = "";
    const int64_t size = argc == 3 ? strtoll(argv[2], &rest, 10) : 800;
    require(argc == 2 || argc == 3, "usage: house ENCODING [THINGS]");
    require(*rest == '\0' && 1 <= size && size <= 1000000, "THINGS must be a number from 1 to 1000000");
    house h = make_house(size);
    const double start = now();

    hunch_program *program;
    check(hunch_program_new(&program, &error));
    check(hunch_program_add_file(program, argv[1], &error));
    add_facts(program, &h);
    for (size_t i = 0; i < sizeof DIRECTIVES / sizeof *DIRECTIVES; i++) {
        check(hunch_program_add_directive(program, DIRECTIVES[i], HUNCH_NUL_TERMINATED, NULL, &error));
    }

    hunch_solver *solver;
    hunch_model *model;
    check(hunch_solver_new(program, NULL, &solver, &error));
    check(hunch_solver_solve(solver, &model, &error));
    require(model != NULL, "there is no layout");
    const double seconds = now() - start;

    read_layout(model, &h);
    check_layout(&h);
    print_layout(&h);
    print_effort(solver, seconds);

    hunch_model_free(model);
    hunch_solver_free(solver);
    hunch_program_free(program);
    free(h.things);
    free(h.cabinets);
    free(h.rooms);
    return EXIT_SUCCESS;
}
