package detect

import (
	"fmt"
	"math"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/qcsp/airtest"
	"github.com/gr-undertone/undertone/internal/qcsp/correlate"
	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
	"github.com/gr-undertone/undertone/internal/simd"
	"github.com/gr-undertone/undertone/internal/testenv"
)

func levelled(samples []complex64, samplesPerChip float64) *frontend.Samples {
	front := frontend.New(frontend.Config{SamplesPerChip: samplesPerChip, RollOff: 0.35, KeepTones: true})
	front.Write(samples)
	return &front.Level
}

func noise(count int) []complex64 {
	samples := make([]complex64, count)
	channel.NewRandom(1, "test").AddNoise(samples, 1)
	return samples
}

func TestTheThresholdGivesItsFalseAlarmRate(t *testing.T) {
	const chips, falseAlarm = 4e5, 1e-3
	for _, name := range []string{"n60", "n120"} {
		for _, rate := range []int{1, 2} {
			for _, score := range []Score{Coherent, Peak} {
				d := New(Config{Profile: airtest.New(name, 1, 0, 0).Profile, Rate: rate, Score: score, MaxCFO: DefaultMaxCFO, FalseAlarm: falseAlarm})
				d.cellsPerPeriod, d.shortlistDepth, d.listing = 256, 1e3, d.trigger
				samples := levelled(noise(chips*rate), float64(rate))
				passed := len(d.scanTiles(samples, samples.End()/d.periodSamples()-1))
				measured := float64(passed) / (chips / simd.SlideStep * simd.Lanes)
				if measured < falseAlarm/3 || measured > falseAlarm*3 {
					t.Errorf("%s, %d samples per chip, %s: %.1e of the cells pass, for %g", name, rate, score, measured, falseAlarm)
				}
			}
		}
	}
}

// The thesis's equation (4.3), computed directly.
func TestThePeakScoreIsTheSumOfEachSymbolsLargestCorrelation(t *testing.T) {
	scene := airtest.New("n60", 1, 1, -5)
	capture, sent := scene.Capture()
	samples, pn := levelled(append(capture, noise(4000)...), 1), scene.Profile.PN
	d := New(Config{Profile: scene.Profile, Rate: 1, Score: Peak, MaxCFO: DefaultMaxCFO, FalseAlarm: 1e-9, Bins: 4, Step: 1})
	candidates := d.Finish(d.Scan(nil, samples), samples)
	if len(candidates) != 1 {
		t.Fatalf("%d candidates, want 1", len(candidates))
	}
	cell := candidates[0].Cells[0]
	if start := cell.Start + float64(candidates[0].First); start != sent[0].Sample || math.Abs(cell.Rotation-2*math.Pi*64*sent[0].CFO) > 0.9 {
		t.Errorf("the best cell is %+v at %g, and the frame %+v", cell, start, sent[0])
	}
	sum := 0.0
	for k := range 60 {
		largest := 0.0
		for shift := range 64 {
			var re, im float64
			for i, chip := range candidates[0].Samples[int(cell.Start)+64*k:][:64] {
				sin, cos := math.Sincos(cell.Rotation * float64(i) / 64)
				sign := float64(pn[(i-shift)&63])
				re += sign * (float64(real(chip))*cos + float64(imag(chip))*sin)
				im += sign * (float64(imag(chip))*cos - float64(real(chip))*sin)
			}
			largest = max(largest, math.Hypot(re, im))
		}
		sum += largest
	}
	if got := (cell.Score/d.peakWeight() + d.noiseTotal) * simd.PeakUnit / d.chipScale(); math.Abs(got/sum-1) > 1e-3 {
		t.Errorf("the score is %g, want %g", got, sum)
	}
}

func TestInterpolationBetweenSamples(t *testing.T) {
	for position := 2.0; position <= 3.75; position += 0.25 {
		for peak := -3.0; peak < 9; peak += 0.7 {
			got := 0.0
			for i, weight := range correlate.Interpolator(interpolationTaps, 2, position, 0.35) {
				got += weight * correlate.RaisedCosine((float64(i)-peak)/2, 0.35)
			}
			if want := correlate.RaisedCosine((position-peak)/2, 0.35); math.Abs(got-want) > 0.02 {
				t.Errorf("a pulse at %g reads %.3f at %g, want %.3f", peak, got, position, want)
			}
		}
	}
}

// BenchmarkDetector reports CPU time per chip of noise. "thesis" is 4 bins with a score at every chip.
func BenchmarkDetector(b *testing.B) {
	const chips = 1 << 20
	p := airtest.New("n60", 1, 0, 0).Profile
	for _, c := range []struct {
		name string
		Config
	}{
		{"thesis", Config{Rate: 1, Score: Peak, Bins: 4, Step: 1, FalseAlarm: 1e-9}},
		{"default", Config{Rate: 2, Score: Coherent}},
	} {
		c.Profile, c.MaxCFO = p, DefaultMaxCFO
		samples, d := levelled(noise(chips*c.Rate), float64(c.Rate)), New(c.Config)
		simd.EachLevel(func(level simd.Level) {
			b.Run(fmt.Sprint(c.name, "/", level), func(b *testing.B) {
				start := testenv.ProcessorTime()
				for b.Loop() {
					d.Restart(0)
					d.Scan(nil, samples)
				}
				b.ReportMetric(float64(testenv.ProcessorTime()-start)/float64(b.N)/chips, "ns/chip")
			})
		})
	}
}
