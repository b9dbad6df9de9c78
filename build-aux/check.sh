#!/bin/sh
# check.sh BUILD [MAKE ARGUMENT...]: runs the tests, shows the ones that fail, and ends with "N passed, N failed".
set -u
build=$1
shift
log=$build/check.log
rm -f "$build/test-suite.log"
make -s -j"$(getconf _NPROCESSORS_ONLN)" -C "$build" check AM_COLOR_TESTS=no "$@" 2>&1 </dev/null | tee "$log" |
    awk '/^PASS: / { if (!seen[$2]++) { print $2; fflush() }; next } !/^(#|===|Testsuite|See )/ { print; fflush() }'

count() { grep -c -E "^($1): " "$log"; }
passed=$(count 'PASS|XFAIL')
failed=$(count 'FAIL|XPASS|ERROR')
if [ ! -f "$build/test-suite.log" ]; then
    failed=$((failed + 1))
elif [ "$failed" -gt 0 ]; then
    grep -v -E '^(ok [0-9]|PASS: |$)' "$build/test-suite.log"
fi
echo "$passed passed, $failed failed"
[ "$failed" = 0 ] && [ "$passed" -gt 0 ]
