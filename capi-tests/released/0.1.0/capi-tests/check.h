// Assertions and threads for the C tests. Nothing here calls the library.
#ifndef CHECK_H
#define CHECK_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, "%s", #condition))
#define CHECK_TEXT(actual, expected) check_text(__FILE__, __LINE__, actual, expected)

__attribute__((noreturn, format(printf, 3, 4))) void fail(const char *file, int line, const char *format, ...);
void check_text(const char *file, int line, const char *actual, const char *expected);

// Whether the test runs under a slow tool such as valgrind.
bool is_wrapped(void);

// The first count, or the second under a slow tool.
int scaled(int usual, int wrapped);

// Starts a thread with a stack of 256 KiB, which is all that the library may expect of its host.
pthread_t start(void *(*body)(void *), void *argument);
void *join(pthread_t thread);
void pause_microseconds(long microseconds);

#endif
