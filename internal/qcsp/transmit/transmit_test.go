package transmit

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os/exec"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/dsp/pulse"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/testenv"
)

var stem = fectest.Must(profile.Load("stem"))

func payload(i int) []byte { return stem.RandomPayload(rand.New(rand.NewPCG(uint64(i), 1))) }

func codeword(i int) []uint8 { return fectest.Must(stem.Encode(payload(i))) }

// stream returns the samples of the first count codewords.
func stream(options Options, count int) (samples []complex64) {
	m := fectest.Must(New(stem, options))
	for i := range count {
		fectest.Must(m.Frame(codeword(i))).Write(func(run []complex64) error {
			samples = append(samples, run...)
			return nil
		})
	}
	return append(samples, m.Flush()...)
}

// largestDifference takes the shorter slice to go on with zeros.
func largestDifference(a, b []complex64) (largest float64) {
	length := max(len(a), len(b))
	a, b = slices.Concat(a, make([]complex64, length-len(a))), slices.Concat(b, make([]complex64, length-len(b)))
	for i := range a {
		largest = max(largest, cmplx.Abs(complex128(a[i]-b[i])))
	}
	return largest
}

func TestAFrameMatchesTheIndependentTransmitter(t *testing.T) {
	python := testenv.Python(t, "numpy")
	// The tool rounds time to 1/1024 chip, which only a whole rate falls on.
	for rate, tolerance := range map[float64]float64{1: 0, 8: 1e-6, 4.8: 1e-3} {
		start := 0
		if rate > 1 {
			start = int(6 * rate)
		}
		tool := exec.Command(python, "-B", "-c", fmt.Sprintf(`import sys, numpy, qcsp_capture as q
first, samples = q.shape(q.chips(bytes.fromhex("%x")), %d, %g)
sys.stdout.buffer.write(numpy.pad(samples, (first, 0)).astype(numpy.complex64).tobytes())`, payload(0), start, rate))
		tool.Dir = testenv.Shared(t, "tools")
		want := blocks.View[complex64](fectest.Must(tool.Output()))
		got := stream(Options{SamplesPerChip: rate, Burst: true}, 1)
		if rate > 1 { // the tool leaves out the very edges of the pulse's tails
			got, want = got[1:len(want)], want[1:]
		}
		if difference := largestDifference(got, want); difference > tolerance {
			t.Errorf("at %g samples per chip, the frames differ by %g", rate, difference)
		}
	}
}

func TestTheStreamIsTheSumOfItsFrames(t *testing.T) {
	const count = 4
	for _, rate := range []float64{1, 2, 2.7183} {
		for _, gap := range []float64{0.5, 0.001, 0, -0.5, -0.99} {
			got := stream(Options{SamplesPerChip: rate, Gap: gap, GainDB: 6, StepDB: -3}, count)
			period := math.Round(3840*(1+gap)) * rate
			want := make([]complex64, count*3840*5)
			for i := range count {
				chips, gain := stem.Chips(nil, codeword(i)), float32(math.Pow(10, float64(6-3*i)/20))
				if rate > 1 {
					pulse.NewShaper(0.35, rate).Add(want, chips, math.Floor(6*rate)+float64(i)*period, gain)
					continue
				}
				for n, chip := range chips {
					want[i*int(period)+n] += complex(gain*chip, 0)
				}
			}
			if difference := largestDifference(got, want); difference > 1e-4 {
				t.Errorf("rate %g, gap %g: the samples differ by %g", rate, gap, difference)
			}
			if gap == 0.5 && math.Abs(float64(len(got))-count*period) > 1 {
				t.Errorf("rate %g: got %d samples, want %g", rate, len(got), count*period)
			}
		}
	}
}

func TestAChipHasUnitEnergyAtAnyRate(t *testing.T) {
	for _, rate := range []float64{1, 2, 3, 4.8, 25} {
		energy, peak := 0.0, 0.0
		for _, sample := range stream(Options{SamplesPerChip: rate}, 1) {
			energy, peak = energy+float64(real(sample)*real(sample)), max(peak, cmplx.Abs(complex128(sample)))
		}
		if math.Abs(energy/3840-1) > 2e-3 || (rate >= 3 && peak > 1) {
			t.Errorf("at %g samples per chip, a chip has energy %g, and the peak is %g", rate, energy/3840, peak)
		}
	}
}

func TestSeparateFramesHoldNothingBack(t *testing.T) {
	for options, want := range map[Options]bool{
		{SamplesPerChip: 1}: true, {SamplesPerChip: 1, Gap: -0.1}: false,
		{SamplesPerChip: 4.8}: false, {SamplesPerChip: 4.8, Gap: 12.0 / 3840}: true, {SamplesPerChip: 4.8, Gap: -0.5, Burst: true}: true,
	} {
		m := fectest.Must(New(stem, options))
		for i := range 3 {
			piece := fectest.Must(m.Frame(codeword(i)))
			if held := len(m.Flush()); m.Separate() != want || (held == 0) != want || (options.Burst && piece.Idle > 0) {
				t.Errorf("%+v: Separate is %v, with %d samples held and %d idle", options, m.Separate(), held, piece.Idle)
			}
		}
	}
}

func TestWhatCannotBeSentIsRefused(t *testing.T) {
	for _, rate := range []float64{0, 1.5, math.NaN(), 1e6} {
		if _, err := New(stem, Options{SamplesPerChip: rate}); err == nil {
			t.Errorf("%g samples per chip were accepted", rate)
		}
	}
	m := fectest.Must(New(stem, Options{SamplesPerChip: 1, GainDB: MaxGainDB, StepDB: 1}))
	for _, word := range [][]uint8{nil, codeword(0)[1:], append(codeword(0)[1:], 64)} {
		if _, err := m.Frame(word); err == nil {
			t.Errorf("%v was accepted", word)
		}
	}
	fectest.Must(m.Frame(codeword(0)))
	if _, err := m.Frame(codeword(0)); !errors.Is(err, ErrGain) {
		t.Errorf("a frame over the largest gain gives %v", err)
	}
}
