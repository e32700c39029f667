package ofdm

import (
	"math"
	"testing"

	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/ofdm/ofdmtest"
	"github.com/gr-undertone/undertone/internal/sim"
	"github.com/gr-undertone/undertone/internal/sim/simtest"
)

// valuesBy returns a function that reads a column in the row whose key has that name.
func valuesBy(rows []sim.Row, key string) func(name, column string) float64 {
	return func(name, column string) float64 {
		for _, row := range rows {
			if row[key] == name {
				return row[column].(sim.Estimate).Value
			}
		}
		return math.NaN()
	}
}

func TestCancellersAt25DBAnd75Nanoseconds(t *testing.T) {
	value := valuesBy(simtest.Rows(t, "ofdm-cpnr", 12, "snr-db=25"), "variant")
	if above := value("fe-tr+cpnr", "above_noise_db"); !(above > 0 && above < 1) {
		t.Errorf("the best canceller is %.2f dB above the noise", above)
	}
	gain := func(algorithm string) float64 { return value(algorithm+"+cpnr", "cpnr_gain_db") }
	if !(min(gain("te-fr"), gain("fe-fr")) > gain("fe-tr") && gain("fe-tr") > gain("te-tr") && gain("te-tr") > 0) {
		t.Errorf("the gains are %.1f, %.1f, %.1f and %.1f dB", gain("te-tr"), gain("te-fr"), gain("fe-tr"), gain("fe-fr"))
	}
	if loss := value("fe-tr+cpnr+fixed", "fixed_loss_db"); !(loss != 0 && math.Abs(loss) < 0.05) {
		t.Errorf("fixed point loses %g dB", loss)
	}
}

func TestPrefixNoiseHurtsOnlyMisalignedNodes(t *testing.T) {
	aligned := valuesBy(simtest.Rows(t, "ofdm-evm", 3, "power-dbm=8", "delay-us=0"), "variant")
	late := valuesBy(simtest.Rows(t, "ofdm-evm", 3, "power-dbm=8", "delay-us=2.4"), "variant")
	const evm = "evm_percent"
	if alone := 100 * math.Sqrt(52.0/128/math.Pow(10, 2.5)); !(math.Abs(late(halfDuplex, evm)/alone-1) < 0.05) {
		t.Errorf("half duplex has an EVM of %.2f%%, and theory %.2f%%", late(halfDuplex, evm), alone)
	}
	if !(aligned("fe-fr", evm) < 4.5 && late("fe-fr", evm) > 10 && late("fe-fr+cpnr", evm) < 4.5) {
		t.Errorf("FE-FR has %.1f%% aligned, %.1f%% late, and %.1f%% with CPNR", aligned("fe-fr", evm), late("fe-fr", evm), late("fe-fr+cpnr", evm))
	}
	// Equation 2.3, with a preamble of 38.4 µs and 400 µs of data.
	if gain := late("fe-fr+cpnr", "rate_gain"); !(math.Abs(gain-2*(38.4+400)/(2*38.4+400)) < 1e-9) {
		t.Errorf("the rate is %g times that of half duplex", gain)
	}
}

func TestStoredModelsWinTenDBInAnyMultipath(t *testing.T) {
	value := valuesBy(simtest.Rows(t, "ofdm-nonlinear", 4, "power-dbm=21", "nlf-symbols=0", "memory=48"), "scheme")
	if distortion := value("linear", "distortion_db"); !(math.Abs(distortion-20) < 0.5) {
		t.Errorf("the distortion is %.1f dB above the noise", distortion)
	}
	for _, scheme := range []string{"nlc", "nlp", "auxiliary", "mp-only", "mp-residual", "mp-nested"} {
		gain, changed := value(scheme, "gain_db"), value(scheme, "changed_gain_db")
		if learntTheRoom := scheme == "mp-only" || scheme == "mp-residual"; !(gain > 10) || learntTheRoom != (changed < 0) || scheme[0] == 'n' && changed < 10 {
			t.Errorf("%s wins %.1f dB, and %.1f after the change", scheme, gain, changed)
		}
	}
}

func TestMemoryFitRecoversAMemoryPolynomial(t *testing.T) {
	echoOf := func(sent []complex64) []complex64 {
		echo, powers := make([]complex64, len(sent)), oddPowers(sent, 5)
		for n := 9; n < len(sent)-2; n++ {
			echo[n] = powers[0][n] + 0.3i*powers[0][n+2] - 0.05*powers[1][n-9] + 0.002*powers[2][n-1]
		}
		return echo
	}
	burst, fresh := ofdmtest.Packets(1, ofdm.Format{Symbols: 20}, true, 1), ofdmtest.Packets(2, ofdm.Format{Symbols: 20}, true, 1)
	fit, err := newMemoryFit(burst, 5, 12)
	if err != nil {
		t.Fatal(err)
	}
	if left := ofdmtest.PowerDB(plus(echoOf(fresh), -1, fit.fit(echoOf(burst))(fresh))); left > -60 {
		t.Errorf("%.1f dB are left", left)
	}
}
