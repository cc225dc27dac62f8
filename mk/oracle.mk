# Testing with other tools: against clingo, through its clients, and with a fuzzer.

.PHONY: test-oracle test-decisions test-clients fuzz

# Compares Hunch with clingo on COUNT random programs, numbered from SEED. FAMILY=live takes programs with `#edge`,
# parts, the incremental mode, domRec, the modes of --project, --text, gringo's output (FAMILY=aspif) and
# changes to a solver. FAMILY=rounds takes parts that derive each other's predicates, through `hunch.clingo`.
# FAMILY=costs takes only those that force each method of optimisation, which are otherwise one in ten.
# FAMILY=relaxation and FAMILY=jump force just the linear relaxation, or Feasibility Jump. FAMILY=live-numbers takes
# integer variables under projection, consequences, steps and changes. FAMILY=symmetries forces symmetry breaking.
# FAMILY=additions adds the last statements of a program to a solver that has searched.
COUNT ?= 5000
SEED ?= 0

test-oracle: build venv
	$(PYTHON) -m tests.oracle --library target/release/libhunch.so --count $(COUNT) --seed $(SEED) $(FAMILY:%=--family %)

# Holds each decision on 20,000 programs with integer variables to the naive evaluator of directives.
test-decisions:
	$(CARGO) test --test solver many_programs_with_integers -- --ignored --nocapture

# Drives the command through clients that were written for clingo. clyngor does not wait for its processes.
test-clients: build $(VENV)/clients-installed
	$(PYTHON) -W ignore::ResourceWarning -m unittest discover --start-directory tests/clients

$(VENV)/clients-installed: tests/clients/requirements.txt $(VENV)/installed
	$(PYTHON) -m pip install --quiet --disable-pip-version-check -r $<
	touch $@

# Runs each of FUZZ_TARGETS for FUZZ_SECONDS. Sanitizers need a nightly compiler, so faults show as panics, debug
# assertions, hangs and memory growth. Inputs that fail are saved in build/fuzz/.
FUZZ_TARGETS ?= parse solve
FUZZ_SECONDS ?= 1200
CARGO_FUZZ := build/tools/bin/cargo-fuzz

$(CARGO_FUZZ):
	cargo install cargo-fuzz --locked --debug --root build/tools

fuzz: $(CARGO_FUZZ)
	@$(call need,c++,g++)
	set -e; for target in $(FUZZ_TARGETS); do \
	    mkdir -p build/fuzz/corpus/$$target; \
	    $(CARGO_FUZZ) fuzz run --sanitizer none --target-dir build/fuzz/target $$target \
	        build/fuzz/corpus/$$target fuzz/seeds -- -dict=fuzz/asp.dict -artifact_prefix=build/fuzz/$$target- \
	        -max_total_time=$(FUZZ_SECONDS) -max_len=1024 -timeout=10 -rss_limit_mb=1024; \
	done
