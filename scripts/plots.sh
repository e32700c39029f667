#!/bin/bash
# Remakes the plots of docs/results: all families, or those named.
# Each family's file in scripts/plots is sourced, and calls: plot NAME EXPERIMENT [FLAG ...]
# Runs are kept in $RUNS, if set, so that the script can be stopped and started again.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
runs=${RUNS:-$work}
mkdir -p "$runs"
go build -o "$work/blockrunner" ./cmd/blockrunner
PATH=$work:$PATH

plot() {
	local name=$1
	shift
	blockrunner sim "$@" --save "$runs/$name.sim" --plot "docs/results/$name.png"
}

[ $# -gt 0 ] || mapfile -t all < <(basename -s .sh scripts/plots/*.sh)
for family in "$@" "${all[@]}"; do
	# shellcheck source=/dev/null
	source "scripts/plots/$family.sh"
done
