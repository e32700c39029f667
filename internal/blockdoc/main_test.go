package main

import (
	"testing"

	"github.com/gr-undertone/undertone/internal/textfile"
)

func TestReferenceIsCurrent(t *testing.T) {
	stored, err := textfile.Read("../../docs/blocks.md")
	if err != nil || string(stored) != reference() {
		t.Errorf("docs/blocks.md is stale; run go generate ./... (%v)", err)
	}
}
