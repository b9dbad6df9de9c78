#!/bin/sh
# list-entries.sh OUTPUT SOURCE...: writes DT_ENTRY(name) for each source, so that one line in Makefile.am
# registers it. An unchanged list keeps its date, and nothing is rebuilt.
set -eu
output=$1
shift
for source; do
    name=${source##*/}
    echo "DT_ENTRY(${name%.c})"
done | LC_ALL=C sort >"$output.new"
if cmp -s "$output.new" "$output"; then rm "$output.new"; else mv "$output.new" "$output"; fi
