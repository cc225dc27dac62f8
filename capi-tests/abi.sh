#!/bin/sh
# Holds the header and the libraries to the baseline of the ABI, to which they may only add.
#
#   abi.sh describe            prints the ABI of the header, one fact a line
#   abi.sh check OBJECT...     checks it, and that the test objects between them call every function
set -eu
export LC_ALL=C

# Fields are numbered, so a record may grow at its end. The structs that the host allocates may not, so their number
# of fields is a fact too.
describe() {
    grep -v '^#include' include/hunch.h | ${CC:-cc} -E -P -dD -x c - | awk '
        /^#define HUNCH_/ && $2 !~ /^HUNCH_(H$|VERSION_)/ { print "constant", $2, $3 }
        /^#/ { next }
        { $1 = $1 }
        /^typedef struct \{/ { inside = 1; count = 0; next }
        inside && /^\}/ {
            name = substr($2, 1, length($2) - 1)
            for (i = 0; i < count; i++) print "field", name "." i, fields[i]
            if (name == "hunch_node" || name == "hunch_packed") print "closed", name, count
            inside = 0
            next
        }
        inside { if (NF) fields[count++] = $0; next }
        NF { pending = pending (pending ? " " : "") $0 }
        /;$/ { print (pending ~ /^typedef/ ? "" : "function ") pending; pending = "" }
    '
}

# Prints the lines of the first file that the second lacks, and fails if there are any.
subset() {
    missing=$(grep -vxFf "$2" "$1") || return 0
    printf '%s:\n%s\n' "$3" "$missing" >&2
    exit 1
}

symbols() {
    nm "$@" | awk 'NF > 1 { print $NF }'
}

check() {
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    describe >"$work/abi"
    subset capi-tests/abi-baseline.txt "$work/abi" "changed or removed from the ABI"

    sed -n 's/^function [^(]*\(hunch_[a-z_]*\)(.*/\1/p' "$work/abi" >"$work/declared"
    for library in target/release/libhunch.so build/lib/libhunch.so build/lib/libhunch.a; do
        case $library in *.so) table=--dynamic ;; *) table=--extern-only ;; esac
        symbols --defined-only $table $library >"$work/exported"
        subset "$work/declared" "$work/exported" "missing from $library"
        subset "$work/exported" "$work/declared" "exported from $library, but not in the header"
    done

    symbols --undefined-only "$@" >"$work/called"
    subset "$work/declared" "$work/called" "called by no C test"
    echo "abi: $(wc -l <"$work/declared") functions, all exported, called, and as in the baseline"
}

case ${1-} in
describe) describe ;;
check) shift && check "$@" ;;
*) echo "usage: $0 describe | check OBJECT..." >&2 && exit 2 ;;
esac
