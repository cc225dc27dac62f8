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
