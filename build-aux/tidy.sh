#!/bin/sh
# tidy.sh BUILD FILE...: runs clang-tidy on C files, from the top of the tree, with the flags of the build.
set -eu
build=$1
shift
libraries=$(for name in lua5.4 readline ncursesw gsl gmp check ompi-c; do
    pkg-config --cflags-only-I "$name" 2>/dev/null || true
done | sed 's/-I/-isystem /g')
status=0
for file; do
    case $file in
    src/kernels/* | tests/kernels/*) lanes="-DDT_LANES=4" ;;
    *) lanes= ;;
    esac
    # shellcheck disable=SC2086
    report=$(clang-tidy --quiet "$file" -- -std=c11 -D_GNU_SOURCE -DHAVE_CONFIG_H -Isrc -Iinclude -I"$build" \
        $libraries $lanes 2>&1) || {
        printf '%s\n' "$report" | grep -v 'warnings\{0,1\} generated\.$'
        status=1
    }
done
exit $status
