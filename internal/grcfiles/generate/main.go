// Command generate rewrites the .block.yml files in the current folder.
package main

import (
	"log"
	"os"
	"path/filepath"

	"github.com/gr-undertone/undertone/blocks"
	_ "github.com/gr-undertone/undertone/blocks/all"
	"github.com/gr-undertone/undertone/internal/grcfiles"
)

func main() {
	older, _ := filepath.Glob(grcfiles.DefinitionPattern)
	for _, name := range older {
		os.Remove(name)
	}
	for _, spec := range blocks.All() {
		if err := os.WriteFile(grcfiles.DefinitionName(spec), grcfiles.Definition(spec, ""), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}
