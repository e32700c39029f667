//go:build linux

package grc_test

import (
	"testing"

	"github.com/gr-undertone/undertone/internal/testenv"
)

func TestDesignedProfilesWorkInGRC(t *testing.T) {
	testenv.Python(t, "gnuradio.gr, zmq")
	u := user{home: t.TempDir(), binary: testenv.Blockrunner(t)}
	u.run(t, u.binary, "grc", "install")
	u.runCases(t, "design")
}
