// Package grc holds what `blockrunner grc install` copies: the Python launcher
// and the examples. The .block.yml files beside them are generated from the
// blocks' declarations.
package grc

import "embed"

//go:generate go run ../internal/grcfiles/generate

// Files holds the folders undertone and examples.
//
//go:embed undertone/*.py examples/*.grc
var Files embed.FS
