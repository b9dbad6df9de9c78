#!/bin/sh
# installed.sh BINDIR PKGCONFIGDIR: uses an installed program as its user would, from an empty folder.
set -eu
program=$1/deadtime
export PKG_CONFIG_PATH="$2"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# expect PATTERN COMMAND...
expect() {
    pattern=$1
    shift
    if ! "$@" >output 2>errors || [ -s errors ] || ! grep -q -e "$pattern" output; then
        echo "'$*' did not print '$pattern' and nothing else:" && cat output errors && exit 1
    fi
}

expect '/share/deadtime$' "$program" -e 'print(require("deadtime.core").data_directory)'
expect 'checks passed' "$program" reproduce capacity-table
expect '^  7  ' "$program" lesson
echo | expect '2 of ' "$program" lesson 1
expect '223' "$program" bch-codes 255
expect 'dt.multipulse' "$program" plugins

# A template, renamed, builds with the one line that it gives.
mkdir plugins
templates=$("$program" -e 'print(require("deadtime.core").data_directory)')/plugins
sed 's/"fading"/"mine"/' "$templates/fading.c" >mine.c
# shellcheck disable=SC2046
${CC:-cc} -shared -fPIC $(pkg-config --cflags deadtime) mine.c -o plugins/mine.so -lm
expect '^20$' env DEADTIME_PATH=plugins "$program" -e \
    'print(dt.sweep(dt.link{dt.ppm{M = 4}, dt.mine()}, {ns = 1, frames = 20})[1].frames)'
echo "The installed program works."
