#!/usr/bin/env bash
# Tests the Hunch that is installed in build/platforms/PLATFORM/prefix, under that platform's emulator.
# `make test-windows` and `make test-aarch64` run this, with the cross compiler in CC.
set -euo pipefail
export LC_ALL=C.UTF-8

platform=$1
prefix=$PWD/build/platforms/$platform/prefix
work=$PWD/build/platforms/$platform/tests
rm -rf "$work"
mkdir -p "$work"

compile() { $CC -std=c99 -pedantic -Wall -Wextra -Werror -O1 -pthread -I"$prefix/include" "$@"; }

case $platform in
windows-x86_64)
    emulator=wine system=Windows exe=.exe library=hunch.dll
    # Wine's folder holds a link to /, which `cargo package` would follow if it lay in the checkout.
    WINEPREFIX=$(mktemp -d)
    export WINEPREFIX WINEDEBUG=-all WINEPATH="$prefix/bin;$work"
    # Without Wine's debugger, a crash ends the program with an exit code.
    export WINEDLLOVERRIDES='mscoree,mshtml,winedbg.exe='
    export HUNCH_TEST_EMULATOR=$emulator
    # One server for all tests, which ends with them. It would otherwise hold the first test's output open.
    wineserver --persistent
    trap 'wineserver --kill; wineserver --wait; rm -rf "$WINEPREFIX"' EXIT
    wine wineboot >"$work/wineboot.log" 2>&1
    compile -shared capi-tests/platforms/bcryptprimitives.c -o "$work/bcryptprimitives.dll"
    $CC -print-file-name=libwinpthread-1.dll | xargs cp -t "$work"
    link_flags=()
    exports() { "${CC%gcc}objdump" -p "$prefix/bin/$library" | sed -n 's/^\t\[ *[0-9]*\] \([^ ]*\)$/\1/p'; }
    ;;
linux-aarch64)
    emulator=qemu-aarch64 system=Linux exe='' library=$prefix/lib/libhunch.so
    link_flags=("-Wl,-rpath,$prefix/lib")
    export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu HUNCH_TEST_WRAPPER=$emulator
    exports() { "${CC%gcc}nm" --dynamic --defined-only --format=just-symbols "$library"; }
    ;;
*) echo "usage: $0 windows-x86_64|linux-aarch64" >&2 && exit 2 ;;
esac

echo "$platform: the library exports the functions of the header, and nothing else"
diff <(CC=cc capi-tests/abi.sh describe | sed -n 's/^function [^(]*\(hunch_[a-z_]*\)(.*/\1/p' | sort) <(exports | sort)

echo "$platform: the C tests"
sources=("$PWD"/capi-tests/*.c)
(cd "$work" && compile -D_POSIX_C_SOURCE=200809L -DLIBRARY="\"$library\"" -c "${sources[@]}")
with_hunch=(-L"$prefix/lib" -lhunch "${link_flags[@]}")
tests=()
for object in "$work"/*.o; do
    case ${object##*/} in
    check.o | support.o | reference.o) continue ;;
    unload.o) compile "$object" "$work/check.o" -o "${object%.o}$exe" ;;
    *) compile "$object" "$work"/{check,support,reference}.o "${with_hunch[@]}" -o "${object%.o}$exe" ;;
    esac
    object=${object#"$PWD"/}
    tests+=("${object%.o}$exe")
done
capi-tests/run.sh "${tests[@]}"

echo "$platform: the demo"
compile examples-c/house.c "${with_hunch[@]}" -o "$work/house$exe"
"$emulator" "$work/house$exe" examples-c/encodings/house.lp 100 | grep 'every rule checked'

# check_cmake PROJECT OPTION...
check_cmake() {
    local build=$work/cmake-${1#.} program
    cmake -S "packaging/consumer/$1" -B "$build" -DCMAKE_SYSTEM_NAME="$system" \
        -DCMAKE_SYSTEM_PROCESSOR="${platform#*-}" "${@:2}" >/dev/null
    cmake --build "$build" >/dev/null
    for program in cmake-shared cmake-static; do "$emulator" "$build/$program$exe" | grep 'eat dish 2'; done
}
echo "$platform: CMake, with the installed package and with the sources"
check_cmake . -DCMAKE_PREFIX_PATH="$prefix"
check_cmake subdirectory -DHUNCH_SOURCE="$PWD" -DHUNCH_CARGO="$(command -v cargo)" \
    -DHUNCH_CARGO_TARGET_DIR="$CARGO_TARGET_DIR"

echo "$platform: the command"
capi-tests/platforms/command.sh "$work" "$emulator" "$prefix/bin/hunch$exe"
