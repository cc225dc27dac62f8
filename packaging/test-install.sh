#!/usr/bin/env bash
# Uses Hunch from outside the checkout, after each way of installing it. `make test-install` runs this.
set -euo pipefail

archive=$1
soname=$2
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -r packaging/consumer "$scratch"

fail() {
    echo "test-install: $*" >&2
    exit 1
}

# check_program FILE LIBRARY: it runs, and needs that Hunch library (or none, for "") at run time.
check_program() {
    [[ $("$1") == "eat dish 2" ]] || fail "$1 gives a wrong answer"
    [[ $(readelf -d "$1" | grep -o 'libhunch[^]]*') == "$2" ]] || fail "$1 is not linked as it should be"
}

check_command() {
    [[ $(echo 'p(6*7).' | "$1" -) == *"p(42)"* ]] || fail "$1 gives a wrong answer"
}

check_prefix() (
    prefix=$1
    cd "$(mktemp -d -p "$scratch")"
    check_command "$prefix/bin/hunch"

    export PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig
    read -ra shared < <(pkg-config --cflags --libs hunch)
    read -ra static < <(pkg-config --static --cflags --libs hunch)
    $CC ../consumer/lunch.c "${shared[@]}" -o pc-shared
    $CC ../consumer/lunch.c "${static[@]/#-lhunch/-l:libhunch.a}" -o pc-static
    LD_LIBRARY_PATH=$prefix/lib check_program ./pc-shared "$soname"
    check_program ./pc-static ""

    cmake -S ../consumer -B . -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
    cmake --build . >/dev/null
    check_program ./cmake-shared "$soname"
    check_program ./cmake-static ""
)

echo "make install, staged in DESTDIR"
$MAKE --silent install DESTDIR="$scratch/stage" PREFIX="$scratch/installed"
[[ ! -e $scratch/installed ]] || fail "make install wrote outside DESTDIR"
mv "$scratch/stage$scratch/installed" "$scratch/installed"
check_prefix "$scratch/installed"
rm -r "$scratch/installed"

echo "make dist, unpacked anywhere"
mkdir "$scratch/unpacked"
tar -xzf "$archive" -C "$scratch/unpacked" --strip-components=1
check_prefix "$scratch/unpacked"

# Both builds are unoptimised and share their dependencies, because only what is packaged is in question here.
export CARGO_TARGET_DIR=$checkout/build/packaged CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0
unoptimised=(--config profile.dev.package.hunch.opt-level=0)

echo "cargo package"
$CARGO package "${unoptimised[@]}" --quiet --locked --allow-dirty

echo "cargo install --git"
$CARGO install "${unoptimised[@]}" --quiet --locked --debug --git "file://$checkout" --root "$scratch/cargo" hunch
check_command "$scratch/cargo/bin/hunch"

echo "install: 4 passed, 0 failed"
