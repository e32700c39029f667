package mimo

import (
	"math"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/sim"
	"github.com/gr-undertone/undertone/internal/sim/simtest"
)

func measure(row sim.Row, column string) sim.Estimate { return row[column].(sim.Estimate) }

func rowsOf(t *testing.T, name string, frames int64, settings string) []sim.Row {
	t.Helper()
	return simtest.Rows(t, name, frames, strings.Fields(settings)...)
}

func TestDefaultTheoryIsOneRow(t *testing.T) {
	rows := rowsOf(t, "relay-theory", 0, "")
	if len(rows) != 1 || math.Abs(rows[0]["outage_hop1"].(float64)-0.5811) > 5e-5 || math.Abs(rows[0]["outage_hop2"].(float64)-0.0317) > 5e-5 {
		t.Errorf("got %v", rows)
	}
}

func TestClosedFormsAgreeWithSimulation(t *testing.T) {
	for _, setting := range []string{"antennas=2 snr-db=8", "antennas=4 source-antennas=2 tx-antennas=2 snr-db=4", "antennas=4 snr-db=2"} {
		for _, relay := range []string{"relay=model hop=first,second,both correlation=0.95", "relay=ef hop=first,second"} {
			for _, row := range rowsOf(t, "relay-ser", 1500, setting+" threshold-db=8 "+relay) {
				for _, column := range []string{"outage", "ser"} {
					// Thirty 95% intervals would miss now and then. Widened by 1.6, all hold together as often as one does.
					got := measure(row, column)
					if want := row[column+"_theory"].(float64); !got.Map(func(x float64) float64 { return got.Value + 1.6*(x-got.Value) }).Holds(want) {
						t.Errorf("%s, %s, hop %s: %s is %v, want %g", setting, row["relay"], row["hop"], column, got, want)
					}
				}
			}
		}
	}
}

func TestNullBeatsTheBaselinesUnderStrongInterference(t *testing.T) {
	rows := rowsOf(t, "relay-ser", 200, "relay=ef,af,half-ef,half-af,multiplex snr-db=20 inr-db=30")
	for _, row := range rows[1:] {
		if got, best := measure(row, "capacity"), measure(rows[0], "capacity"); !(got.High < best.Low) {
			t.Errorf("%s carries %v, and ef %v", row["relay"], got, best)
		}
	}
}

func TestIteratingLowersTheMIMOErrorRate(t *testing.T) {
	for _, setting := range []string{"snr-db=1", "snr-db=1 feedback=extrinsic", "snr-db=7 modulation=16qam", "snr-db=0 code=turbo constraint-length=3", "snr-db=-2 streams=4 interference=absent"} {
		if rows := rowsOf(t, "idd-ber", 20, "show=1,5 "+setting); !(measure(rows[1], "ber").Value < measure(rows[0], "ber").Low/2) {
			t.Errorf("%s: %v became %v", setting, rows[0]["ber"], rows[1]["ber"])
		}
	}
}

func TestIteratingChangesNothingInSIMO(t *testing.T) {
	rows := rowsOf(t, "idd-ber", 10, "streams=1 antennas=2 own-antennas=1 snr-db=0 show=1,5")
	if first := measure(rows[0], "ber"); first.Value == 0 || first != measure(rows[1], "ber") {
		t.Errorf("%v became %v", first, rows[1]["ber"])
	}
}

func TestUnionBoundIsTightForOnePass(t *testing.T) {
	row := rowsOf(t, "idd-ber", 200, "interference=absent snr-db=0 iterations=1")[0]
	if got, bound := measure(row, "ber"), row["bound_mimo"].(float64); got.Low > bound || got.High < bound/2 {
		t.Errorf("the error rate is %v, and the bound %g", got, bound)
	}
}

// The told receiver's error rate is near 1e-3 here, and all see the same channels.
func TestLearningCostsUnderOneAndAHalfDecibels(t *testing.T) {
	for interference, snr := range map[string][2]string{"nulled": {"5", "6.5"}, "subtracted": {"0.5", "2"}} {
		common := "fading=block show=5 interference=" + interference
		told, learned := rowsOf(t, "idd-ber", 600, common+" snr-db="+snr[0])[0], rowsOf(t, "idd-ber", 600, common+" receiver=learned snr-db="+snr[1])[0]
		if want := measure(told, "ber").Value; want < 3e-4 || want > 3e-3 || measure(learned, "ber").Value > want {
			t.Errorf("%s: told %v, learned %v", interference, told["ber"], learned["ber"])
		}
	}
}

func TestTrajectoryEndsWhereTheCurvesMeet(t *testing.T) {
	curves := map[string][][2]float64{}
	for _, row := range rowsOf(t, "exit-chart", 10, "snr-db=-1") {
		curves[row["curve"].(string)] = append(curves[row["curve"].(string)], [2]float64{row["from_decoder"].(float64), row["from_detector"].(float64)})
	}
	end := curves["trajectory"][len(curves["trajectory"])-1]
	for _, name := range []string{"detector", "decoder"} {
		curve := curves[name]
		for curve[1][0] < end[0] {
			curve = curve[1:]
		}
		onCurve := curve[0][1] + (curve[1][1]-curve[0][1])*(end[0]-curve[0][0])/(curve[1][0]-curve[0][0])
		if math.Abs(onCurve-end[1]) > 0.02 || end[1] < curves["trajectory"][0][1]+0.02 {
			t.Errorf("the trajectory is %.3f, and the %s's curve is at %.3f at its end", curves["trajectory"], name, onCurve)
		}
	}
}

func TestWrongSettingsAreRefused(t *testing.T) {
	for want, call := range map[string][]string{
		"3 streams are more than the 2": {"idd-ber", "streams=3", "antennas=2"},
		"set fading=block":              {"idd-ber", "receiver=learned"},
		"not one of the 5":              {"idd-ber", "show=6"},
		"5 streams are more than the 4": {"exit-chart", "streams=5"},
		"400 paths":                     {"relay-theory", "antennas=20"},
	} {
		if _, err := simtest.Try(call[0], 0, call[1:]...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
