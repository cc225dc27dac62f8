// A release's tests expect the library to have the version of their header. What is promised is the same major version
// and no earlier one. So they call these two instead, which check that promise and then answer as the release did.
#include <hunch.h>
#include <stdio.h>

#include "check.h"

#define RELEASED (HUNCH_VERSION_MAJOR * 1000000 + HUNCH_VERSION_MINOR * 1000 + HUNCH_VERSION_PATCH)

uint32_t released_version_number(void) {
    CHECK(hunch_version_number() / 1000000 == HUNCH_VERSION_MAJOR && hunch_version_number() >= RELEASED);
    return RELEASED;
}

static const char *dotted(unsigned number) {
    static char text[40];
    sprintf(text, "%u.%u.%u", number / 1000000, number / 1000 % 1000, number % 1000);
    return text;
}

const char *released_version(void) {
    CHECK_TEXT(hunch_version(), dotted(hunch_version_number()));
    return dotted(RELEASED);
}
