#!/bin/bash
# Prints the licences of all that is linked into blockrunner. It fails for a
# module that has none, or that docs/credits.md does not name.
set -euo pipefail
cd "$(dirname "$0")/../.."

show() { printf '\n\n======== %s ========\n\n' "$1"; cat "$2"; }

echo "blockrunner contains the following software and fonts, under their own licences."
echo "Portions of this software are copyright © 2010 The FreeType Project (www.freetype.org). All rights reserved."
show "Go's runtime and standard library" "$(go env GOROOT)/LICENSE"

linked=$(go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}} {{.Dir}}{{end}}{{end}}' ./cmd/blockrunner | sort -u)
while read -r module version folder; do
	grep -qF "\`$module\`" docs/credits.md || { echo "docs/credits.md does not name $module" >&2; exit 1; }
	# FreeType offers a choice, and the one taken is its own licence.
	texts=$(cd "$folder" && find . -maxdepth 2 -type f ! -name '*.go' ! -name gpl.txt \
		\( -ipath './licen[cs]e*' -o -ipath './copying*' -o -ipath './notice*' -o -ipath './patents*' -o -ipath './third_party_licenses/*' \) | sort)
	[ -n "$texts" ] || { echo "$module has no licence file" >&2; exit 1; }
	while read -r text; do
		show "$module $version: ${text#./}" "$folder/$text"
	done <<<"$texts"
	[ "$module" != golang.org/x/image ] || show "The Go fonts" "$folder/font/gofont/ttfs/README"
done <<<"$linked"
