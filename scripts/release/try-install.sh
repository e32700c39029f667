#!/bin/bash
# Installs the last commit as a user would, from a clone that is then deleted, and
# runs the demo, `grc install` and a GRC example from an empty home. It needs GNU Radio.
# With --deb FILE it installs that package instead, as root, and removes it again.
set -euo pipefail
repository=$(realpath "$(dirname "$0")/../..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/home" "$work/elsewhere"

if [ "${1:-}" = --deb ]; then
	if dpkg-query -s gr-undertone >/dev/null 2>&1; then
		echo "gr-undertone is installed already, and this would remove it" >&2
		exit 1
	fi
	trap 'rm -rf "$work"; dpkg --purge gr-undertone' EXIT
	dpkg --install "$2"
	examples=/usr/share/gr-undertone/examples
else
	git clone -q "file://$repository" "$work/clone"
	(cd "$work/clone" && CGO_ENABLED=0 GOBIN=$work/bin go install ./cmd/blockrunner)
	rm -rf "$work/clone"
	examples=$work/home/.grc_gnuradio/undertone/examples
fi

cd "$work/elsewhere"
as_user() { env -i HOME="$work/home" PATH="$work/bin:/usr/bin:/bin" "$@"; }
payload=000102030405060708090a0b0c0d0e
as_user blockrunner demo
as_user blockrunner grc install
as_user blockrunner encode --profile n60 --sps 4 --payload $payload --out sent.cf32
as_user blockrunner channel --sps 4 --snr-db -8 --delay 1000 --in sent.cf32 --out heard.cf32
as_user grcc -o . "$examples/replay.grc" >/dev/null
as_user python3 replay.py --capture heard.cf32 --profile n60 --sps 4 | grep $payload
echo "It installs and works."
