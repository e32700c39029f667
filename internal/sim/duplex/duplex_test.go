package duplex

import (
	"math"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/sim"
	"github.com/gr-undertone/undertone/internal/sim/simtest"
)

func estimate(row sim.Row, name string) sim.Estimate { return row[name].(sim.Estimate) }

func TestFeedbackBeatsNoFeedback(t *testing.T) {
	for _, pair := range []string{"blind,joint-blind", "semi-blind,joint-semi-blind"} {
		rows := simtest.Rows(t, "duplex-receivers", 400, "receiver="+pair, "snr-db=4", "attempts=8", "passes=24")
		for _, name := range []string{"fer", "echo_mse_db"} {
			if without, with := estimate(rows[0], name), estimate(rows[1], name); with.High >= without.Low {
				t.Errorf("%s: %s is %v without feedback, and %v with it", pair, name, without, with)
			}
		}
	}
}

func TestEverySweepRuns(t *testing.T) {
	for _, sweep := range []string{"message-bits=32,512", "rate=0.333,0.833", "passes=1,2", "share=0.01,1", "pilots=1,32", "taps=1,8", "echo-taps=1,6"} {
		for _, row := range simtest.Rows(t, "duplex-receivers", 2, sweep, "snr-db=20", "method=improved,printed") {
			ber, mse := estimate(row, "ber").Value, estimate(row, "channel_mse_db").Value
			if math.IsNaN(mse) || row["method"] == "improved" && ber > 0 {
				t.Errorf("%v", row)
			}
		}
	}
}

func TestIdealConvertersGiveTheErrorRateOfQPSK(t *testing.T) {
	want := math.Erfc(math.Sqrt(math.Pow(10, 0.4)/2)) / 2
	for _, row := range simtest.Rows(t, "duplex-converters", 20, "architecture=ideal,sar", "adc-bits=12", "taps=1") {
		if raw := estimate(row, "raw_ber").Value; math.Abs(raw/want-1) > 0.1 || estimate(row, "fer").Value > 0 {
			t.Errorf("want a raw rate of %g: %v", want, row)
		}
	}
}

func TestFewBitsCostErrors(t *testing.T) {
	rows := simtest.Rows(t, "duplex-converters", 20, "code=ldpc", "architecture=sigma-delta,mid-rise", "adc-bits=4,8")
	raw := func(row int) float64 { return estimate(rows[row], "raw_ber").Value }
	if !(raw(2) > 1.3*raw(0) && raw(0) > 1.2*raw(1)) {
		t.Errorf("sigma-delta gives %g and %g, and mid-rise %g", raw(0), raw(1), raw(2))
	}
}

// Strong jamming costs whoever cannot cancel it a decibel for each decibel.
func TestOnlyAPassiveEavesdropperLosesToJamming(t *testing.T) {
	rows := simtest.Rows(t, "security-gap", 40, "jam-db=15,30", "receiver=semi-blind", "eve-receiver=semi-blind", "pilots=32", "reliable-ber=0.1", "secure-ber=0.3")
	change := func(first int) float64 {
		return estimate(rows[first+1], "gap_db").Value - estimate(rows[first], "gap_db").Value
	}
	if !(math.Abs(change(0)+15) < 1 && math.Abs(change(2)) < 1) {
		t.Errorf("15 dB more moves the passive gap by %g dB, and the active one by %g", change(0), change(2))
	}
}

func TestForbiddenCodesAreRefused(t *testing.T) {
	for want, settings := range map[string][]string{"1706": {"code=polar", "message-bits=2000", "coded-bits=4000"}, "even": {"coded-bits=1023"}} {
		if _, err := simtest.Try("duplex-converters", 1, settings...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", settings, err, want)
		}
	}
}
