#!/bin/sh
# Measures the LDPC and turbo decoders on one core, beside IT++ on the same noisy frames.
# Needs Go, a C++ compiler and Debian's libitpp-dev. It takes about three minutes.
set -eu
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

c++ -O2 -o "$scratch/itpp" scripts/bench_itpp.cpp -litpp
go build -o "$scratch/benchcodes" ./scripts/benchcodes
GOMAXPROCS=1 "$scratch/benchcodes" "$scratch/itpp"
