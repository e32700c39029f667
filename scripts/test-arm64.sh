#!/bin/bash
# Runs the arm64 build's tests under qemu-user, a package at a time: scripts/test-arm64.sh [PACKAGE...]
# Tests start blockrunner themselves, so the kernel must hand arm64 programs to qemu. Where
# it does not already, that is set up in a namespace of this script's own (Linux 6.7 or later).
set -euo pipefail
cd "$(dirname "$0")/.."
formats=/proc/sys/fs/binfmt_misc
qemu=$(command -v qemu-aarch64 || command -v qemu-aarch64-static) || { echo "install qemu-user" >&2; exit 1; }

if [ "${1:-}" = --in-namespace ]; then
	shift
	mount -t binfmt_misc none $formats
	# An ELF header whose machine is 0xb7.
	zeros='\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00'
	printf '%s\n' ":qemu-aarch64:M::\\x7fELF$zeros\\xb7\\x00:\\xff\\xff\\xff\\xff$zeros\\xff\\xff:$qemu:" >$formats/register
elif [ ! -e $formats/qemu-aarch64 ]; then
	exec unshare --user --map-root-user --mount scripts/test-arm64.sh --in-namespace "$@"
fi

CGO_ENABLED=0 GOARCH=arm64 go test -p 1 -vet off -timeout 60m "${@:-./...}"
