#!/bin/sh
# Copies Hunch into a prefix, and writes the files for pkg-config and CMake. `make install` runs this, with its settings
# in the environment. With --relocatable, hunch.pc too finds the prefix from its own place.
set -eu
: "${PREFIX?}" "${LIBDIR:?}"

tidy() { printf '%s\n' "$1" | sed 's|//*|/|g; s|/$||'; }

case $PREFIX in /* | ?:*) prefix=$(tidy "$PREFIX") ;; *) prefix=$(tidy "${PREFIX:+$PWD/$PREFIX}") ;; esac
case $LIBDIR in /* | ?:*) libdir=$(tidy "$LIBDIR") ;; *) libdir=$(tidy "$prefix/$LIBDIR") ;; esac

# If the libraries are below the prefix, each is found from the other, and the installation can be moved.
below=${libdir#"$prefix"/}
pc_prefix=$prefix pc_libdir=$libdir libdir_to_prefix=${prefix:-/}
case /$below/ in
"/$libdir/" | */../* | */./*) ;;
*)
    pc_libdir="\${prefix}/$below"
    libdir_to_prefix=$(printf '%s\n' "$below" | sed 's|[^/][^/]*|..|g')
    if [ "${1-}" = --relocatable ]; then pc_prefix="\${pcfiledir}/../$libdir_to_prefix"; fi
    ;;
esac

# put MODE FOLDER FILE...
put() {
    mode=$1 folder=$DESTDIR$2
    shift 2
    (umask 022 && mkdir -p "$folder")
    install -m "$mode" "$@" "$folder"
}

put 755 "$prefix/bin" "$RUST_OUT/hunch$EXE"
put 644 "$prefix/include" include/hunch.h include/hunch.hpp include/hunch_values.hpp
put 644 "$prefix/share/doc/hunch" LICENSE-APACHE LICENSE-MIT
put 644 "$libdir" "$LIB_OUT/libhunch.a"
case $SHARED_FILE in
*.dll)
    put 755 "$prefix/bin" "$LIB_OUT/$SHARED_FILE"
    put 644 "$libdir" "$LIB_OUT/$LINK_NAME"
    ;;
*)
    put 755 "$libdir" "$LIB_OUT/$SHARED_FILE"
    ln -sf "$SHARED_FILE" "$DESTDIR$libdir/$SONAME"
    ln -sf "$SONAME" "$DESTDIR$libdir/$LINK_NAME"
    ;;
esac

# escaped CHARACTERS TEXT: the text with a backslash before each of those characters, as a replacement for sed.
escaped() { printf '%s\n' "$2" | sed "s/[$1]/\\\\&/g" | sed 's/[\\&|]/\\&/g'; }
for_pkg_config() { escaped "\\\\ \"'#" "$1"; }
for_cmake() { escaped '\\"$' "$1"; }

pointer_size=$(echo __SIZEOF_POINTER__ | $CC -E -P -x c - | tr -dc 0-9)
filled=$(mktemp -d)
trap 'rm -r "$filled"' EXIT
for file in pkgconfig/hunch.pc cmake/hunch/hunch-config.cmake cmake/hunch/hunch-config-version.cmake; do
    name=${file##*/}
    sed -e "s|@VERSION@|$VERSION|; s|@POINTER_SIZE@|$pointer_size|; s|@SYSTEM_LIBS@|$SYSTEM_LIBS|; s|@EXE@|$EXE|" \
        -e "s|@LINK_NAME@|$LINK_NAME|; s|@SONAME@|$SONAME|; s|@SHARED_FILE@|$SHARED_FILE|" \
        -e "s|@PREFIX@|$(for_pkg_config "$pc_prefix")|; s|@LIBDIR@|$(for_pkg_config "$pc_libdir")|" \
        -e "s|@LIBDIR_TO_PREFIX@|$(for_cmake "$libdir_to_prefix")|" "packaging/$name.in" >"$filled/$name"
    put 644 "$libdir/${file%/*}" "$filled/$name"
done
echo "Hunch $VERSION is in $DESTDIR${prefix:-/}"
