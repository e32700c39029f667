package qcsp

import (
	"math"
	"testing"

	"github.com/gr-undertone/undertone/internal/sim"
	"github.com/gr-undertone/undertone/internal/sim/simtest"
)

func estimate(row sim.Row, name string) sim.Estimate { return row[name].(sim.Estimate) }

func TestTheLeastSNRIsTheComputedOne(t *testing.T) {
	for want, settings := range map[float64][]string{-11.04: nil, -12.15: {"n=120"}, -26.63: {"q=4096"}} {
		rows := simtest.Rows(t, "qcsp-detection-theory", 0, settings...)
		if got := rows[0]["min_snr_db"].(float64); len(rows) != 1 || math.Abs(got-want) > 0.006 {
			t.Errorf("%v gave %d rows and %.3f dB, want %g", settings, len(rows), got, want)
		}
	}
}

func TestEachDoublingOfQGainsUnderThreeDecibels(t *testing.T) {
	rows := simtest.Rows(t, "qcsp-detection-theory", 0, "q=16,32,64,128,256,512,1024,2048,4096", "snr-db=-5")
	for i := range rows[1:] {
		if gain := rows[i]["min_snr_db"].(float64) - rows[i+1]["min_snr_db"].(float64); !(gain > 2.3 && gain < 2.8) {
			t.Errorf("q=%v gains %.2f dB", rows[i+1]["q"], gain)
		}
	}
}

func TestSimulatedDetectionHoldsTheTheory(t *testing.T) {
	for _, settings := range [][]string{
		{"n=20", "snr-db=-11.5"},
		{"n=20", "snr-db=-10", "time-error=16", "rotation-error=1.571"},
		{"n=20", "snr-db=-11", "grid-chips=8", "grid-rotation=1.571"},
		{"n=10", "snr-db=-16.5", "q=256", "sequence=lfsr"},
		{"n=1", "snr-db=-7"},
	} {
		row := simtest.Rows(t, "qcsp-detection", 5000, append(settings, "score=peak", "false-alarm=0.01")...)[0]
		if miss := estimate(row, "miss"); !miss.Holds(row["miss_theory"].(float64)) || miss.Low < 0.01 || !estimate(row, "false_alarms").Holds(0.01) {
			t.Errorf("%v", row)
		}
	}
}

func TestTheSumOfCorrelationsWinsOnlyHalfASymbolOff(t *testing.T) {
	rows := simtest.Rows(t, "qcsp-detection", 2000, "n=20", "snr-db=-10", "false-alarm=0.02", "time-error=0,32")
	if !(estimate(rows[0], "miss").High < estimate(rows[1], "miss").Low && estimate(rows[3], "miss").High < estimate(rows[2], "miss").Low) {
		t.Errorf("%v", rows)
	}
	if !estimate(rows[1], "false_alarms").Holds(0.02) {
		t.Errorf("its threshold gives %v", rows[1]["false_alarms"])
	}
}

func TestHistogramsHoldTheDensities(t *testing.T) {
	outside := 0
	for _, row := range simtest.Rows(t, "qcsp-scores", 10000) {
		for _, name := range []string{"noise", "frame"} {
			if !estimate(row, name).Holds(row[name+"_theory"].(float64)) {
				outside++
			}
		}
	}
	if outside > 6 {
		t.Errorf("%d of 80 bins lie outside their intervals", outside)
	}
}

// ranked checks that the rows' rates fall, and that the ends are told apart.
func ranked(t *testing.T, column string, rows []sim.Row) {
	t.Helper()
	for i := range rows[1:] {
		if estimate(rows[i+1], column).Value >= estimate(rows[i], column).Value {
			t.Errorf("%v is no better than %v", rows[i+1], rows[i])
		}
	}
	if first, last := estimate(rows[0], column), estimate(rows[len(rows)-1], column); last.High >= first.Low {
		t.Errorf("%v overlaps %v", last, first)
	}
}

func TestTimingMethodsRank(t *testing.T) {
	ranked(t, "wrong_start", simtest.Rows(t, "qcsp-sync", 150, "method=om-sb,wom-vnb,ml", "snr-db=-12.3"))
}

func TestPhaseMethodsRank(t *testing.T) {
	rows := simtest.Rows(t, "qcsp-phase", 200, "method=dm,pm,ml,genie", "snr-db=-14")
	ranked(t, "fer", rows)
	// The Cramer-Rao bound for a phase and a frequency, averaged over the frame.
	if bound, got := math.Sqrt(1/(3840*math.Pow(10, -1.4))), estimate(rows[3], "phase_error"); !got.Holds(bound) {
		t.Errorf("the genie's error is %v, and the bound %g", got, bound)
	}
}

func TestOurReceiverLiesBetweenTheThesisAndTheBound(t *testing.T) {
	rows := simtest.Rows(t, "qcsp-link", 100, "receiver=thesis,undertone", "snr-db=-13.2")
	ranked(t, "fer", rows)
	if estimate(rows[1], "fer").Low < rows[1]["bound"].(float64) {
		t.Errorf("%v beats the bound", rows[1])
	}
}

func TestThePreambleFrameIsTheThesiss(t *testing.T) {
	rows := simtest.Rows(t, "qcsp-preamble", 1000, "preamble=793,400", "snr-db=-11.95")
	if rows[0]["chips"] != 9973 || math.Abs(rows[0]["saving"].(float64)-0.2299) > 1e-4 || estimate(rows[0], "fer").Value > 0 {
		t.Errorf("%v", rows[0])
	}
	if missed := estimate(rows[1], "missed"); missed.Low == 0 || !missed.Holds(rows[1]["missed_theory"].(float64)) {
		t.Errorf("%v", rows[1])
	}
}
