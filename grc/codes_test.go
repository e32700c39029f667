//go:build linux

package grc_test

import (
	"testing"

	"github.com/gr-undertone/undertone/internal/testenv"
)

func TestCodesWithGNURadio(t *testing.T) {
	testenv.Python(t, "gnuradio.gr, zmq")
	user{home: t.TempDir(), binary: testenv.Blockrunner(t)}.runCases(t, "codes")
}
