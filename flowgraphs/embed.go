// Package flowgraphs embeds the graphs that blockrunner knows by name.
package flowgraphs

import "embed"

// Files holds the graphs, their folders and the files that they read.
//
//go:embed *
var Files embed.FS
