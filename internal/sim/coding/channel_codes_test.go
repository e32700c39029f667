package coding

import (
	"math"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/sim"
	"github.com/gr-undertone/undertone/internal/sim/simtest"
)

func TestEveryCodeLiesAboveTheLimitAndFalls(t *testing.T) {
	rows := simtest.Rows(t, "channel-codes", 200, "message-bits=128", "coded-bits=256", "snr-db=1,4.5")
	limit := rows[len(rows)-2]["fer"].(float64)
	for i := 0; i < len(rows)-2; i += 2 {
		if low, high := rows[i]["fer"].(sim.Estimate), rows[i+1]["fer"].(sim.Estimate); low.Low < limit || high.Value > 0.02 {
			t.Errorf("%s: %v and %v, against a limit of %g", rows[i]["code"], low, high, limit)
		}
	}
}

func TestLimitTendsToCapacity(t *testing.T) {
	// A binary input carries half a bit at an Eb/N0 of 0.187 dB.
	at := func(snr float64) float64 { return normalApproximation(5e7, 1e8, math.Pow(10, snr/10)) }
	if at(0.18) < 0.99 || at(0.195) > 0.01 || at(40) != 0 || at(-40) != 1 {
		t.Errorf("got %g, %g, %g and %g", at(-40), at(0.18), at(0.195), at(40))
	}
}

func TestAForbiddenSizeIsRefusedBeforeAnythingRuns(t *testing.T) {
	if rows, err := simtest.Try("channel-codes", 1, "message-bits=2000", "coded-bits=4000"); len(rows) > 0 || err == nil || !strings.Contains(err.Error(), "12 to 1706") {
		t.Errorf("%d rows, and %v", len(rows), err)
	}
}
