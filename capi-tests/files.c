// Paths are UTF-8 and lines may end in CR LF, on every platform.
#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#endif
#include <unistd.h>

#include "support.h"

#ifdef _WIN32
// The C library would read a path in the process's code page.
static const wchar_t *wide(const char *path) {
    static wchar_t converted[100];
    CHECK(MultiByteToWideChar(CP_UTF8, 0, path, -1, converted, COUNT(converted)));
    return converted;
}
#define fopen(path, mode) _wfopen(wide(path), L##mode)
#define remove(path) _wremove(wide(path))
#endif

static void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "wb");
    CHECK(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

int main(void) {
    char whole[100], part[100], text[200];
    sprintf(whole, "build/größe 家 %ld.lp", (long)getpid());
    sprintf(part, "build/часть 🏠 %ld.lp", (long)getpid());
    sprintf(text, "%% a comment\r\n#include \"%s\".\r\nb :-\r\n  a. %% another\r\n", part + strlen("build/"));
    write_file(whole, text);
    write_file(part, "a.\r\n");
    hunch_program *program = program_of("");
    OK(hunch_program_add_file, program, whole);
    CHECK_TEXT(only_answer(program), "a b");

    hunch_error *error;
    write_file(whole, "c.\r\n\r\nd :- ).\r\n");
    CHECK(hunch_program_add_file(program, whole, &error) == HUNCH_ERROR_SYNTAX);
    const hunch_location *location = hunch_error_location(error);
    CHECK_TEXT(location->file, whole);
    CHECK(location->line == 3 && location->column == 6 && !strchr(hunch_error_report(error), '\r'));
    hunch_error_free(error);

    CHECK(remove(whole) == 0 && remove(part) == 0);
    FAILS(IO, hunch_program_add_file, program, whole);
    hunch_program_free(program);
}
