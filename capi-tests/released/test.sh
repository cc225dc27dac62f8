#!/bin/sh
# Compiles the programs of a release against that release's header, and runs them with today's shared library.
#
#   test.sh programs VERSION    the C tests and the examples
#   test.sh sqlite VERSION      the SQLite extension
set -eu
export LC_ALL=C
here=$PWD/capi-tests/released
frozen=$here/$2

if ! (cd "$frozen" && find . -type f | sort | xargs cksum) | diff "$frozen.cksum" -; then
    echo "The files of release $2 have changed. See capi-tests/released/README.md." >&2
    exit 1
fi

# The release's scripts name paths from the root of its checkout, so they get a folder that is laid out like one.
work=build/released/$2-$1
rm -rf "$work"
mkdir -p "$work/build/examples"
ln -s "$frozen"/* "$work"
ln -s "$PWD/build/lib" "$work/build/lib"
cd "$work"

compile() { ${CC:-cc} -std=c99 -Wall -Wextra -Werror -pthread -Iinclude "$@"; }
link() { compile "$@" -Lbuild/lib -lhunch -Wl,-rpath,"$PWD/build/lib"; }

programs() {
    compile -D_POSIX_C_SOURCE=200809L -Dhunch_version=released_version -Dhunch_version_number=released_version_number \
        -c capi-tests/*.c
    compile -Icapi-tests -c "$here/version.c"
    for source in capi-tests/*.c; do
        name=$(basename "$source" .c)
        case $name in
        check | support | reference) ;;
        unload) compile unload.o check.o -ldl -o unload.test ;;
        *) link "$name.o" check.o support.o reference.o version.o -o "$name.test" ;;
        esac
    done
    # Two tests only repeat themselves for long, and have a smaller count for slow tools.
    mkdir short
    mv cycles.test random_calls.test short
    HUNCH_TEST_WRAPPER='env' capi-tests/run.sh short/*.test
    capi-tests/run.sh ./*.test

    for name in house steps; do link examples-c/$name.c -o build/examples/$name; done
    examples-c/test-c.sh
}

sqlite() {
    link -shared -fPIC examples-c/sqlite/*.c -o build/examples/hunch.so
    examples-c/sqlite/test.sh
}

echo "release $2, $1:"
case $1 in
programs) programs ;;
sqlite) sqlite ;;
*) echo "usage: $0 programs|sqlite VERSION" >&2 && exit 2 ;;
esac
