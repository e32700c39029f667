#!/bin/sh
# Measures the relay, the iterative receiver and BCJR on one core, the last beside IT++.
# Needs Go, a C++ compiler and Debian's libitpp-dev. UNDERTONE_SIMD caps the kernels.
set -eu
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# bench PATTERN PACKAGE prints each benchmark's name, speed and unit.
bench() {
	go test -cpu 1 -run '^$' -bench "$1" "$2" >"$scratch/results" || { cat "$scratch/results" >&2; exit 1; }
	awk '/^Benchmark/ { sub(/^Benchmark/, "", $1); print $1, $5, $6 }' "$scratch/results"
}

bench Relay ./blocks/mimo
bench 'Receiver|Search' ./internal/mimo/idd

c++ -O2 -o "$scratch/itpp" scripts/bench_itpp_bcjr.cpp -litpp
while read -r constraint feedback parity; do
	bench "BCJR/$constraint" ./internal/fec/conv >"$scratch/ours"
	"$scratch/itpp" "$constraint" "$feedback" "$parity" >"$scratch/theirs"
	read -r _ ours _ <"$scratch/ours"
	echo "BCJR of (1, $parity/$feedback): $ours Mbit/s"
	awk -v ours="$ours" '{ printf "  %6.1f times IT++ %-22s %7.3f Mbit/s\n", ours / $2, $1, $2 }' "$scratch/theirs"
done <<CODES
3 7 5
5 35 23
7 171 133
9 753 561
CODES
