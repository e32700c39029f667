#!/bin/sh
# Regenerates the vector kernels in internal/simd: all families, or those named.
set -eu
cd "$(dirname "$0")"
[ $# -gt 0 ] || set -- simdgen/*
for family; do
	family=${family#simdgen/}
	[ "$family" != isa ] || continue
	go run "./simdgen/$family" -pkg simd \
		-out "../internal/simd/${family}_amd64.s" -stubs "../internal/simd/${family}_stubs_amd64.go"
done
