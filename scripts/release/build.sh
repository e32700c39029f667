#!/bin/bash
# Builds the archives, the Debian packages and SHA256SUMS: scripts/release/build.sh [FOLDER [OS/ARCH...]]
# It needs Go, git, GNU tar, zip and dpkg-deb. The same commit and tools give the same bytes.
set -euo pipefail
mkdir -p "${1:-dist}"
dist=$(realpath "${1:-dist}")
[ $# -gt 1 ] || set -- "$dist" {linux,darwin,windows}/{amd64,arm64}
shift
cd "$(dirname "$0")/../.."
umask 022
export CGO_ENABLED=0 TZ=UTC LC_ALL=C
export SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct)}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

build() { go build -trimpath -buildvcs=false -ldflags='-s -w' -o "$1" "$2"; }

# What is the same for every target comes from a binary that runs here.
prepare() {
	build "$work/blockrunner" ./cmd/blockrunner
	version=$("$work/blockrunner" version | cut -d ' ' -f 2)
	mkdir -p "$work/common/completions" "$work/definitions"
	cp -r README.md LICENSE docs "$work/common"
	"$work/blockrunner" manual >"$work/common/blockrunner.1"
	for shell in bash zsh fish powershell; do
		"$work/blockrunner" completion "$shell" >"$work/common/completions/blockrunner.${shell/powershell/ps1}"
	done
	build "$work/generate" ./internal/grcfiles/generate
	(cd "$work/definitions" && ../generate)
}

# archive FOLDER packs a folder of $work, and prints the file's name.
archive() {
	find "$work/$1" -exec touch -d "@$SOURCE_DATE_EPOCH" {} +
	if [ "$GOOS" = windows ]; then
		(cd "$work" && find "$1" | sort | zip -qX -@ -) >"$dist/$1.zip"
		echo "$1.zip"
	else
		tar -C "$work" --sort=name --owner=0 --group=0 --numeric-owner --mode=go-w -cf - "$1" | gzip -n >"$dist/$1.tar.gz"
		echo "$1.tar.gz"
	fi
}

# package FOLDER makes a .deb of an archive's folder, and prints the file's name.
package() {
	local from=$work/$1 root=$work/deb-$GOARCH file=gr-undertone_${version}_$GOARCH.deb
	local share=$root/usr/share launcher=$root/usr/lib/python3/dist-packages/undertone
	local doc=$share/doc/gr-undertone
	install -D "$from/blockrunner" "$root/usr/bin/blockrunner"
	install -Dm644 -t "$share/gnuradio/grc/blocks" "$work"/definitions/*
	install -Dm644 -t "$share/gr-undertone/examples" grc/examples/*.grc
	install -Dm644 -t "$launcher" grc/undertone/*.py
	echo '{"version": 1, "binary": "/usr/bin/blockrunner"}' >"$launcher/installed.json"
	install -Dm644 "$from/completions/blockrunner.bash" "$share/bash-completion/completions/blockrunner"
	install -Dm644 "$from/completions/blockrunner.zsh" "$share/zsh/vendor-completions/_blockrunner"
	install -Dm644 -t "$share/fish/vendor_completions.d" "$from/completions/blockrunner.fish"
	mkdir -p "$share/man/man1" "$doc" "$root/DEBIAN"
	gzip -9n <"$from/blockrunner.1" >"$share/man/man1/blockrunner.1.gz"
	cp -r "$from"/{README.md,LICENSE,docs} "$doc"
	cat "$from/LICENSE" "$from/THIRD-PARTY-LICENSES" >"$doc/copyright"
	(cd "$root" && find usr -type f -print0 | sort -z | xargs -0 md5sum) >"$root/DEBIAN/md5sums"
	printf '#!/bin/sh\nrm -rf %s/__pycache__\n' "${launcher#"$root"}" >"$root/DEBIAN/prerm"
	chmod 755 "$root/DEBIAN/prerm"
	cat >"$root/DEBIAN/control" <<-CONTROL
		Package: gr-undertone
		Version: $version
		Architecture: $GOARCH
		Maintainer: The gr-undertone authors
		Installed-Size: $(du -sk --apparent-size "$root/usr" | cut -f 1)
		Recommends: gnuradio (>= 3.10), python3-zmq
		Section: hamradio
		Priority: optional
		Description: radio blocks for signals under something louder
		 Short packets under the noise (QCSP), and full duplex. Each block is a
		 process that speaks ZeroMQ, and a block in GNU Radio Companion.
	CONTROL
	find "$root" -exec touch -d "@$SOURCE_DATE_EPOCH" {} +
	dpkg-deb --root-owner-group -Zgzip --build "$root" "$dist/$file" >/dev/null
	echo "$file"
}

prepare
for target; do
	export GOOS=${target%/*} GOARCH=${target#*/}
	name=gr-undertone-$version-$GOOS-$GOARCH
	cp -r "$work/common" "$work/$name"
	build "$work/$name/blockrunner$(go env GOEXE)" ./cmd/blockrunner
	scripts/release/licenses.sh >"$work/$name/THIRD-PARTY-LICENSES"
	archive "$name" >>"$work/made"
	[ "$GOOS" != linux ] || package "$name" >>"$work/made"
done
(cd "$dist" && xargs sha256sum <"$work/made" | tee SHA256SUMS)
