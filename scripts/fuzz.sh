#!/bin/bash
# Runs every fuzz target in turn: scripts/fuzz.sh [TIME_EACH [PACKAGE...]]. GOMAXPROCS sets the cores.
# Go keeps a failing input under the package's testdata/fuzz, where `go test` then finds it.
set -euo pipefail
cd "$(dirname "$0")/.."
time_each=${1:-2m}
[ $# -gt 1 ] || set -- "$time_each" ./...
shift

status=0
for folder in $(go list -f '.{{slice .ImportPath (len .Module.Path)}}' "$@"); do
	while read -r target; do
		if output=$(go test "$folder" -run '^$' -fuzz "^$target\$" -fuzztime "$time_each" -fuzzminimizetime 5s 2>&1); then
			echo "ok    $folder $target: $(grep -o 'execs: [0-9]*' <<<"$output" | tail -n 1)"
		else
			printf 'FAIL  %s %s\n%s\n' "$folder" "$target" "$(tail -n 40 <<<"$output")"
			status=1
		fi
	done < <(grep -hos '^func Fuzz[A-Za-z0-9_]*' "$folder"/*_test.go | cut -d ' ' -f 2)
done
exit $status
