#!/bin/sh
# Measures rls-sic and nsp-filter on one core, beside liquid-dsp's RLS.
# Needs Go, a C compiler and Debian's libliquid-dev.
set -eu
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cc -O2 -Wno-deprecated-declarations -o "$scratch/liquid" scripts/bench_liquid_rls.c -lliquid -lm
peer=$("$scratch/liquid")
echo "liquid-dsp eqrls_cccf, 16 taps: $peer MS/s"

for level in avx512 avx2 portable; do
	echo "At most $level:"
	UNDERTONE_SIMD=$level go test -p 1 -cpu 1 -run '^$' -bench 'Settled|Projection' ./internal/duplex ./internal/mimo >"$scratch/results" ||
		{ cat "$scratch/results"; exit 1; }
	awk -v peer="$peer" '/^Benchmark/ {
		name = $1; sub(/^Benchmark(Settled\/)?/, "", name)
		printf "  %-20s %8.2f %s", name, $5, $6
		if (name ~ /16-taps/) printf ", %.0f times liquid-dsp", $5 / peer
		print ""
	}' "$scratch/results"
done
