# The main targets. Each topic adds its own in mk/.
#
#   make            the command and the libraries, in target/release
#   make test       the Rust tests, the C tests and the examples; needs only Rust and a C compiler
#   make demo       a C program configures a house
#   make install    under PREFIX (default /usr/local), and DESTDIR if that is set
#   make dist       a relocatable archive of the same, in dist/
#   make test-platforms   the C tests and the command for Windows and aarch64, under emulators
#   make lint       every linter on all code

CARGO ?= cargo
MACHINE := $(shell $(CC) -dumpmachine 2>/dev/null)
VENV := .venv
PYTHON := $(VENV)/bin/python
sources = $(shell git ls-files --cached --others --exclude-standard $(1))

# $(call need,COMMAND,PACKAGE) installs a Debian package if a command is missing. Parallel jobs take turns at apt.
SUDO := $(if $(filter 0,$(shell id -u)),,sudo)
apt_install = flock Makefile $(SUDO) sh -c 'apt-get update -qq && apt-get install -qq -y $(1)'
need = command -v $(1) >/dev/null || $(call apt_install,$(2))

.DEFAULT_GOAL := build
.DELETE_ON_ERROR:
.PHONY: build test test-rust lint lint-rust lint-python lint-shell venv clean

build:
	$(CARGO) build --release

test: test-rust test-capi test-examples

# The unit tests are a second copy of the whole library, which is not worth optimising.
test-rust:
	$(CARGO) test --lib --config profile.dev.package.hunch-asp.opt-level=0
	$(CARGO) test --bins --test '*'
	$(CARGO) test --doc

lint: lint-rust lint-python lint-shell lint-header

# Clippy links nothing, so the fuzzer's C++ need not be built for it.
lint-rust: export CUSTOM_LIBFUZZER_PATH = build/libunused.a
lint-rust:
	$(CARGO) fmt --all --check
	$(CARGO) clippy --all-targets -- -D warnings
	$(CARGO) fmt --manifest-path fuzz/Cargo.toml --check
	$(CARGO) clippy --no-default-features -- -D warnings
	$(CARGO) clippy --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings

lint-python: venv
	$(PYTHON) -m ruff check $(call sources,'*.py')
	$(PYTHON) -m ruff format --check $(call sources,'*.py')
	$(PYTHON) -m mypy $(call sources,'*.py')

# Sourced files have no shebang (SC2148), and messages quote with backticks (SC2016).
lint-shell:
	@$(call need,shellcheck,shellcheck)
	shellcheck --exclude=SC2148,SC2016 .ci/run $(call sources,'*.sh')

venv: $(VENV)/installed

$(VENV)/installed: requirements.txt
	@$(call need,python3,python3)
	@python3 -c 'import ensurepip' 2>/dev/null || $(call apt_install,python3-venv)
	python3 -m venv $(VENV)
	$(PYTHON) -m pip install --quiet --disable-pip-version-check -r $<
	touch $@

clean:
	$(CARGO) clean
	rm -rf build dist $(VENV)

-include mk/*.mk
