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

# check_cmake PROJECT LIBRARY OPTION...: the project builds in a new folder, and all that it made from Hunch works.
check_cmake() (
    cd "$(mktemp -d "$scratch/a build.XXXXXX")"
    cmake -S "../consumer/$1" -B . "${@:3}" >/dev/null
    cmake --build . >log 2>&1 || fail "$(cat log)"
    check_program ./cmake-shared "$2"
    check_program ./cmake-static ""
    grep -q '^hunch' version.txt || fail "hunch::cli is not the command"
    ! grep Compiling log || fail "cargo did not reuse what is in HUNCH_CARGO_TARGET_DIR"
)

# check_prefix PREFIX [LIBDIR]
check_prefix() (
    prefix=$1 libdir=${2:-$1/lib}
    cd "$(mktemp -d -p "$scratch")"
    check_command "$prefix/bin/hunch"

    export PKG_CONFIG_LIBDIR=$libdir/pkgconfig
    # shellcheck disable=SC2162 # pkg-config writes a backslash before a space in a path.
    {
        read -a shared < <(pkg-config --cflags --libs hunch)
        read -a static < <(pkg-config --static --cflags --libs hunch)
    }
    $CC ../consumer/lunch.c "${shared[@]}" -o pc-shared
    $CC ../consumer/lunch.c "${static[@]/#-lhunch/-l:libhunch.a}" -o pc-static
    LD_LIBRARY_PATH=$libdir check_program ./pc-shared "$soname"
    check_program ./pc-static ""

    if (($# == 1)); then
        check_cmake . "$soname" -DCMAKE_PREFIX_PATH="$prefix"
    else
        check_cmake . "$soname" -Dhunch_DIR="$libdir/cmake/hunch"
    fi
)

# finds PREFIX POINTER_SIZE REQUEST: whether find_package takes the installed Hunch.
finds() {
    local project
    project=$(mktemp -d -p "$scratch")
    printf '%s\n' 'cmake_minimum_required(VERSION 3.19)' 'project(finder NONE)' "set(CMAKE_SIZEOF_VOID_P $2)" \
        "find_package(hunch $3 QUIET NO_DEFAULT_PATH PATHS \"$1\")" 'message("found: ${hunch_FOUND}")' \
        >"$project/CMakeLists.txt"
    cmake -S "$project" -B "$project" >"$project/log" 2>&1 || fail "$(cat "$project/log")"
    grep -qx 'found: 1' "$project/log"
}

check_versions() {
    local version size request
    version=$(PKG_CONFIG_LIBDIR=$1/lib/pkgconfig pkg-config --modversion hunch)
    size=$(($(getconf LONG_BIT) / 8))
    for request in "" "${version%%.*}" "$version EXACT" "0.0.1...$version" "$version...<99"; do
        finds "$1" $size "$request" || fail "find_package refuses $version for '$request'"
    done
    for request in 99 "$version.1" 0.0.1...0.0.9 "0.0.1...<$version" "$version.1...99"; do
        ! finds "$1" $size "$request" || fail "find_package takes $version for '$request'"
    done
    ! finds "$1" $((12 - size)) "" || fail "find_package ignores the pointer size"
    finds "$1" "" "" || fail "find_package refuses a project without a compiler"
}

# For Microsoft's linker the library and the command must not share a folder. A stand-in for cargo notes the folders.
check_msvc_folders() (
    cd "$(mktemp -d -p "$scratch")"
    printf '#!/bin/sh\necho "$*" | sed "s/.*--target-dir //" >>"%s/folders"\n' "$PWD" >cargo
    chmod +x cargo
    cmake -S "$checkout" -B build -DHUNCH_CARGO="$PWD/cargo" -DHUNCH_RUST_TARGET=x86_64-pc-windows-msvc >/dev/null
    cmake --build build --target hunch-command >/dev/null
    [[ $(sort -u folders | wc -l) == 2 ]] || fail "hunch.dll and hunch.exe are built in one folder"
)

# derives TARGET OPTION...: that is what CMake asks a stand-in for cargo to build, and Rust knows it.
derives() (
    cd "$(mktemp -d -p "$scratch")"
    cmake -S "$checkout" -B . -DHUNCH_CARGO=/bin/echo -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY "${@:2}" >/dev/null
    [[ $(cmake --build .) == *"--target $1 "* ]] || fail "CMake does not derive $1"
    [[ $(rustc --print target-list) == *$'\n'$1$'\n'* ]] || fail "Rust does not know $1"
)

echo "make install, staged in DESTDIR"
$MAKE --silent install DESTDIR="$scratch/stage" PREFIX="$scratch/installed"
[[ ! -e $scratch/installed ]] || fail "make install wrote outside DESTDIR"
mv "$scratch/stage$scratch/installed" "$scratch/installed"
check_prefix "$scratch/installed"
check_versions "$scratch/installed"
rm -r "$scratch/installed"

echo "make install, with spaces in the prefix and an absolute LIBDIR below it, then moved"
prefix="$scratch/Ann's R&D tools"
$MAKE --silent install PREFIX="$prefix/" LIBDIR="$prefix/lib/64 bits"
check_prefix "$prefix" "$prefix/lib/64 bits"
mv "$prefix" "$scratch/moved"
check_cmake . "$soname" -Dhunch_DIR="$scratch/moved/lib/64 bits/cmake/hunch"

echo "make install, with LIBDIR outside the prefix"
$MAKE --silent install DESTDIR="$scratch/a stage" PREFIX="$scratch/apart/the prefix" LIBDIR="$scratch/apart/libraries"
mv "$scratch/a stage$scratch/apart" "$scratch/apart"
check_prefix "$scratch/apart/the prefix" "$scratch/apart/libraries"

echo "make dist, unpacked anywhere"
mkdir "$scratch/un packed"
tar -xzf "$archive" -C "$scratch/un packed" --strip-components=1
check_prefix "$scratch/un packed"

for way in subdirectory fetched; do
    echo "CMake, from the sources: $way"
    check_cmake $way libhunch.so -DHUNCH_SOURCE="$checkout" -DHUNCH_CARGO="$(command -v "$CARGO")" \
        -DHUNCH_CARGO_TARGET_DIR="$checkout/target"
done
check_msvc_folders
derives aarch64-pc-windows-gnullvm -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_SYSTEM_PROCESSOR=ARM64 -DMINGW=1
derives aarch64-unknown-linux-gnu -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64
derives x86_64-unknown-linux-musl -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=x86_64 -DHUNCH_HAS_GLIBC=

# Both builds are unoptimised and share their dependencies, because only what is packaged is in question here.
export CARGO_TARGET_DIR=$checkout/build/packaged CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0
unoptimised=(--config profile.dev.package.hunch-asp.opt-level=0)

echo "cargo package"
$CARGO package "${unoptimised[@]}" --quiet --locked --allow-dirty

echo "cargo install --git"
$CARGO install "${unoptimised[@]}" --quiet --locked --debug --git "file://$checkout" --root "$scratch/cargo" hunch-asp
check_command "$scratch/cargo/bin/hunch"

echo "install: 8 passed, 0 failed"
