// A plugin host loads and unloads the library again and again, on threads that outlive it.
#include <hunch.h>
#include <string.h>

#include "check.h"

#ifndef LIBRARY
#define LIBRARY "build/lib/libhunch.so"
#endif

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

static void *load(void) { return LoadLibraryA(LIBRARY); }
static void *address_in(void *library, const char *name) { return __extension__(void *) GetProcAddress(library, name); }
static bool unload(void *library) { return FreeLibrary(library); }
static bool is_loaded(void) { return GetModuleHandleA(LIBRARY) != NULL; }
static const bool ALWAYS_STAYS = true;
#else
#include <dlfcn.h>

static void *load(void) { return dlopen(LIBRARY, RTLD_NOW | RTLD_LOCAL); }
static void *address_in(void *library, const char *name) { return dlsym(library, name); }
static bool unload(void *library) { return dlclose(library) == 0; }
static bool is_loaded(void) { return dlopen(LIBRARY, RTLD_NOW | RTLD_NOLOAD) != NULL; }
static const bool ALWAYS_STAYS = false;
#endif

// Declares a pointer to the loaded function, in place of the function itself.
#define IMPORT(name) __typeof__(&name) name = __extension__(__typeof__(name)) find(library, #name)

static void *find(void *library, const char *name) {
    void *address = address_in(library, name);
    CHECK(address);
    return address;
}

static void solve(void *library, const char *threads) {
    IMPORT(hunch_program_new);
    IMPORT(hunch_program_add_text);
    IMPORT(hunch_program_free);
    IMPORT(hunch_options_new);
    IMPORT(hunch_options_set);
    IMPORT(hunch_options_free);
    IMPORT(hunch_solver_new);
    IMPORT(hunch_solver_solve);
    IMPORT(hunch_solver_free);
    IMPORT(hunch_model_free);

    const char *text = "n(1..5). 1 { to(X,Y) : n(Y) } 1 :- n(X). :- to(X,Y), to(Z,Y), X < Z.";
    hunch_program *program;
    hunch_options *options;
    hunch_solver *solver;
    hunch_model *model;
    int models = 0;
    CHECK(hunch_program_new(&program, NULL) == HUNCH_OK && hunch_options_new(&options, NULL) == HUNCH_OK);
    CHECK(hunch_program_add_text(program, "broken", "a(", 2, NULL) == HUNCH_ERROR_SYNTAX);
    CHECK(hunch_program_add_text(program, "permutations", text, strlen(text), NULL) == HUNCH_OK);
    CHECK(hunch_options_set(options, "threads", threads, NULL) == HUNCH_OK);
    CHECK(hunch_solver_new(program, options, &solver, NULL) == HUNCH_OK);
    while (hunch_solver_solve(solver, &model, NULL) == HUNCH_OK && model) {
        hunch_model_free(model);
        models++;
    }
    CHECK(models == 120);
    hunch_solver_free(solver);
    hunch_options_free(options);
    hunch_program_free(program);
}

// Whatever an unloaded library left behind for the end of this thread would jump into unmapped code. So it must
// leave nothing, or else stay, as it does once it has started threads.
static void *load_and_unload(void *threads) {
    void *library = load();
    CHECK(library);
    solve(library, threads);
    CHECK(unload(library));
    CHECK(is_loaded() == (ALWAYS_STAYS || strcmp(threads, "1") != 0));
    return NULL;
}

static void repeat(int rounds, char *threads) {
    for (int round = 0; round < rounds; round++) {
        join(start(load_and_unload, threads));
        load_and_unload(threads);
    }
}

int main(void) {
    // More loads than there are thread-specific keys.
    repeat(scaled(600, 1), "1");
    repeat(scaled(5, 1), "2");
}
