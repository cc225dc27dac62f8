# The examples in C and C++, the tests of hunch.hpp, and the SQLite extension.
#
#   make demo           a C program configures a house; THINGS=8000 makes it larger
#   make configurator   configure a camper van in the terminal
#   make sqlite         the extension, as build/examples/hunch.so, or .dylib or .dll

THINGS ?= 800
EXAMPLES := build/examples
# install.mk has the rule for the archive, and what differs between systems.
EXAMPLE_ARCHIVE := target/release/libhunch.a
EXAMPLE_FLAGS := -O1 -pedantic -Wall -Wextra -Wshadow -Wconversion -Werror -Iinclude
EXAMPLE_LIBS = $(EXAMPLE_ARCHIVE) -pthread $(SYSTEM_LIBS)
EXAMPLE_CXX = $(CXX) -std=c++17 $(EXAMPLE_FLAGS) $(CXXFLAGS)
# SQLite adds the system's suffix to the name that it is given.
PLUGIN_SUFFIX := $(if $(findstring darwin,$(MACHINE)),dylib,$(if $(findstring mingw,$(MACHINE))$(findstring windows,$(MACHINE)),dll,so))
PLUGIN := $(EXAMPLES)/hunch.$(PLUGIN_SUFFIX)
CPP_HEADERS := include/hunch.h $(wildcard include/*.hpp)
CPP_TEST_OBJECTS := $(patsubst capi-tests/cpp/%.cpp,$(EXAMPLES)/%.o,$(wildcard capi-tests/cpp/*.cpp))

.PHONY: demo configurator sqlite test-examples test-cpp test-sqlite sqlite-header sqlite-tools example-cxx

demo: $(EXAMPLES)/house
	@$< examples-c/encodings/house.lp $(THINGS)

configurator: $(EXAMPLES)/configurator
	@$< examples-c/encodings/camper.lp

sqlite: $(PLUGIN)

test-examples: $(EXAMPLES)/house $(EXAMPLES)/steps
	examples-c/test-c.sh

test-cpp: test-sqlite $(EXAMPLES)/cpp-tests $(EXAMPLES)/menu $(EXAMPLES)/configurator
	$(EXAMPLES)/cpp-tests
	examples-c/test-cpp.sh

test-sqlite: sqlite sqlite-tools $(EXAMPLES)/sqlite-host $(EXAMPLES)/comma/LC_NUMERIC
	examples-c/sqlite/test.sh
	LOCPATH=$(EXAMPLES) $(EXAMPLES)/sqlite-host $(PLUGIN)

$(EXAMPLES)/sqlite-host: capi-tests/sqlite/host.c capi-tests/check.c | $(EXAMPLES)/.exists sqlite-header
	$(CC) $(CAPI_CFLAGS) $^ -lsqlite3 -ldl -o $@

# A locale with a decimal comma. localedef warns of all that it lacks, and then fails although it has written it.
$(EXAMPLES)/comma/LC_NUMERIC: | $(EXAMPLES)/.exists
	printf 'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n' \
		| localedef --force --quiet $(@D) || test -f $@

$(EXAMPLES)/.exists:
	@mkdir -p $(@D) && touch $@

sqlite-header:
	@echo '#include <sqlite3ext.h>' | $(CC) -E - >/dev/null 2>&1 || $(call apt_install,libsqlite3-dev)

sqlite-tools: sqlite-header
	@$(call need,sqlite3,sqlite3)

example-cxx:
	@$(call need,$(CXX),g++)

$(EXAMPLES)/%: examples-c/%.c examples-c/check.h include/hunch.h $(EXAMPLE_ARCHIVE) | $(EXAMPLES)/.exists
	$(CC) -std=c99 $(EXAMPLE_FLAGS) $(CFLAGS) $< $(EXAMPLE_LIBS) -o $@

$(EXAMPLES)/%: examples-c/%.cpp $(CPP_HEADERS) $(EXAMPLE_ARCHIVE) | $(EXAMPLES)/.exists example-cxx
	$(EXAMPLE_CXX) $< $(EXAMPLE_LIBS) -o $@

$(EXAMPLES)/configurator: examples-c/product.hpp

# The sanitizers find what a binding gets wrong: leaks, double frees and dangling views.
CPP_TEST_FLAGS := -O0 -g -fsanitize=address,undefined -fno-sanitize-recover=all

$(EXAMPLES)/%.o: capi-tests/cpp/%.cpp capi-tests/cpp/test.hpp $(CPP_HEADERS) | $(EXAMPLES)/.exists example-cxx
	$(EXAMPLE_CXX) $(CPP_TEST_FLAGS) -c $< -o $@

$(EXAMPLES)/cpp-tests: $(CPP_TEST_OBJECTS) $(EXAMPLE_ARCHIVE)
	$(EXAMPLE_CXX) $(CPP_TEST_FLAGS) $(CPP_TEST_OBJECTS) $(EXAMPLE_LIBS) -o $@

$(PLUGIN): $(wildcard examples-c/sqlite/*.[ch]) include/hunch.h $(EXAMPLE_ARCHIVE) \
		| $(EXAMPLES)/.exists sqlite-header
	$(CC) -std=c99 $(EXAMPLE_FLAGS) $(CFLAGS) -shared -fPIC -fvisibility=hidden $(PLUGIN_FLAGS) \
		$(filter %.c,$^) $(EXAMPLE_LIBS) -o $@
