# The header of the C API, and its tests.

CBINDGEN_VERSION := 0.29.2
CBINDGEN := build/tools/bin/cbindgen

.PHONY: header lint-header

$(CBINDGEN):
	$(CARGO) install cbindgen --version $(CBINDGEN_VERSION) --locked --debug --quiet --root build/tools

build/hunch.h: cbindgen.toml $(wildcard src/capi/*.rs) | $(CBINDGEN)
	$(CBINDGEN) --quiet --config cbindgen.toml src/capi/mod.rs > $@

header: build/hunch.h
	cp $< include/hunch.h

lint-header: build/hunch.h
	diff -u include/hunch.h $< || { echo 'include/hunch.h is stale: run `make header`'; exit 1; }
	$(CC) -std=c99 -pedantic -Wall -Wextra -Wstrict-prototypes -Werror -fsyntax-only -x c include/hunch.h
	$(CXX) -std=c++11 -pedantic -Wall -Wextra -Werror -fsyntax-only -x c++ include/hunch.h

# Each C test is a program of its own, linked to the shared library that `make install` ships.
CAPI_OUT := build/capi-tests
CAPI_CFLAGS := -std=c99 -D_POSIX_C_SOURCE=200809L -pedantic -Wall -Wextra -Werror -g -O1 -pthread -Iinclude
CAPI_SUPPORT := check support reference
CAPI_NAMES := $(filter-out $(CAPI_SUPPORT),$(basename $(notdir $(wildcard capi-tests/*.c))))
CAPI_TESTS := $(CAPI_NAMES:%=$(CAPI_OUT)/%)
CAPI_LINKED := $(filter-out %/unload,$(CAPI_TESTS))
VALGRIND := valgrind --quiet --error-exitcode=99 --fair-sched=yes --leak-check=full

.PHONY: test-capi test-abi test-valgrind abi-baseline

$(CAPI_OUT)/%.o: capi-tests/%.c include/hunch.h $(wildcard capi-tests/*.h)
	@mkdir -p $(@D)
	$(CC) $(CAPI_CFLAGS) -c $< -o $@

$(CAPI_LINKED): %: %.o $(CAPI_OUT)/check.o $(CAPI_OUT)/support.o build/lib/libhunch.so
	$(CC) -pthread $(filter %.o,$^) -Lbuild/lib -lhunch '-Wl,-rpath,$$ORIGIN/../lib' -o $@

$(CAPI_OUT)/random_calls: $(CAPI_OUT)/reference.o

$(CAPI_OUT)/unload: %: %.o $(CAPI_OUT)/check.o | build/lib/libhunch.so
	$(CC) -pthread $^ -ldl -o $@

test-capi: $(CAPI_TESTS) test-abi
	@capi-tests/run.sh $(CAPI_TESTS)

test-valgrind: $(CAPI_TESTS)
	@$(call need,valgrind,valgrind)
	@HUNCH_TEST_WRAPPER='$(VALGRIND)' capi-tests/run.sh $(CAPI_TESTS)

test-abi: $(CAPI_TESTS:%=%.o) build/lib/libhunch.so build/lib/libhunch.a
	@CC='$(CC)' capi-tests/abi.sh check $(filter %.o,$^)

# Records additions to the API. It refuses to record anything else.
abi-baseline: test-abi
	CC='$(CC)' capi-tests/abi.sh describe > capi-tests/abi-baseline.txt
