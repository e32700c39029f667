#!/bin/sh
# Counts the QCSP frames that a node decodes with and without its own transmitter,
# on the same frames and noise. Usage: duplex-sensitivity.sh FRAMES SNR_DB...
set -eu
[ $# -ge 2 ] || { echo "usage: $0 FRAMES SNR_DB..." >&2; exit 2; }
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
go build -buildvcs=false -o "$scratch/blockrunner" ./cmd/blockrunner
frames=$1
shift

# correct prints how many of the payloads that were sent are among the frames in a file.
correct() {
	grep -o '"payload":"[0-9a-f]*"' "$1" | sort -u | grep -Ff - "$scratch/sent.jsonl" | wc -l
}

"$scratch/blockrunner" frame-source --count "$frames" --seed 1 --out "$scratch/sent.jsonl" 2>/dev/null
echo "snr_db half_duplex full_duplex (of $frames)"
for snr; do
	"$scratch/blockrunner" run duplex/qcsp-node --set "snr=$snr" --set "frames=$frames" --set "scratch=$scratch" \
		>"$scratch/full-duplex.jsonl" 2>"$scratch/log" || { cat "$scratch/log" >&2; exit 1; }
	echo "$snr $(correct "$scratch/half-duplex.jsonl") $(correct "$scratch/full-duplex.jsonl")"
done
