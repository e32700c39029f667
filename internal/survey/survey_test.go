package survey

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/channel"
)

func noise(count int, levelDB float64) []complex64 {
	samples := make([]complex64, count)
	channel.NewRandom(1, "").AddNoise(samples, channel.Power(levelDB))
	return samples
}

// reportOf saves samples in one format and surveys them in another.
func reportOf(t *testing.T, samples []complex64, saved, read string) *Report {
	path := filepath.Join(t.TempDir(), "a")
	writer, _ := capture.Create(path, saved, 1)
	writer.Write(samples)
	writer.Commit()
	reader, err := capture.Open(path, read, 1)
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	var s Survey
	for batch := range reader.Batches(1000, nil) {
		s.Add(batch)
	}
	return s.Report(path, reader.Description, reader.Excerpt())
}

func TestLevelsAndSpectrumOfAKnownSignal(t *testing.T) {
	samples := noise(1<<16, -30)
	channel.NewOscillator(0.25, 0).Add(samples, 1, 0.1)
	for i := range samples {
		samples[i] += 0.03 - 0.04i
	}
	r := reportOf(t, samples, "cf32", "cf32")
	// A Hann window spreads a tone over 1.5 bins.
	for what, pair := range map[string][2]float64{
		"level": {r.LevelDB, Decibels(0.001 + 0.01 + 0.0025)}, "DC": {r.DCdB, Decibels(0.0025)}, "Q's DC": {100 * r.DC[1], -4},
		"tone": {r.SpectrumDB[Bins*3/4], Decibels(0.01 * Bins / 1.5)}, "floor": {slices.Sorted(slices.Values(r.SpectrumDB))[Bins/2], -30},
	} {
		if math.Abs(pair[0]-pair[1]) > 0.1 {
			t.Errorf("the %s is %g, want %g", what, pair[0], pair[1])
		}
	}
	top := strings.Split(SpectrumText(r.SpectrumDB, 0), "\n")[0]
	if _, bars, _ := strings.Cut(top, "|"); len(r.Causes) > 0 || r.Clipped != 0 || len(bars) != 49 {
		t.Errorf("the causes are %q, and the top of the spectrum %q", r.Causes, top)
	}
}

func TestClippedShareIsTheGaussianTail(t *testing.T) {
	// I and Q have a deviation of 1, and pass it with the probability erfc(1/sqrt 2).
	r := reportOf(t, noise(20000, 10*math.Log10(2)), "ci16", "ci16")
	if math.Abs(r.Clipped-math.Erfc(1/math.Sqrt2)) > 0.01 || !strings.Contains(r.Causes[0], "clipped: 32%") {
		t.Errorf("%g is clipped, with the causes %q", r.Clipped, r.Causes)
	}
}

func TestFormatsAreToldApart(t *testing.T) {
	formats := []string{"cf32", "ci16", "ci8", "cu8", "cf64", "ci16_be"}
	for _, levelDB := range []float64{-30, -12} {
		for _, saved := range formats {
			for _, read := range formats[:4] {
				r := reportOf(t, noise(600, levelDB), saved, read)
				if guess, differs := r.Evidence.OtherFormat(); guess.Short() != saved || differs != (saved != read) || (len(r.Causes) > 0) != differs {
					t.Errorf("%s at %g dB, read as %s, looks like %s: %q", saved, levelDB, read, guess.Name, r.Causes)
				}
			}
		}
	}
}

func TestCauses(t *testing.T) {
	nan, burst := complex(float32(math.NaN()), 0), append(noise(3000, -70), noise(3000, 0)...)
	burst[5], burst[6] = nan, 1e30
	for _, c := range []struct {
		samples     []complex64
		saved, read string
		want        string
	}{
		{nil, "cf32", "cf32", "no samples"},
		{make([]complex64, 500), "cf32", "cf32", "all zeros;"},
		{slices.Repeat([]complex64{nan}, 500), "cf32", "cf32", "all zeros, NaN"},
		{make([]complex64, 500), "cu8", "cu8", "all the same"},
		{noise(3000, -60), "ci16", "cf32", "16-bit integers (ci16) labelled as 32-bit floats (cf32); try --format ci16"},
		{noise(3000, -48), "ci8", "ci8", "raise the gain"},
		{noise(3000, 10), "ci8", "ci8", "clipped"},
		{noise(3000, 10), "cu8", "cu8", "clipped"},
		{noise(3000, 20), "ci16", "ci16", "clipped"},
		{noise(3000, -20), "ri16", "ri16", "if they are I and Q in turn, try --format ci16"},
		{blocks.View[complex64]([]byte(strings.Repeat("0.5,1.0\n", 99))), "cf32", "cf32", "this is text"},
		{burst, "cf32", "cf32", ""},
	} {
		if got := strings.Join(reportOf(t, c.samples, c.saved, c.read).Causes, "|"); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s as %s: got %q, want %q", c.saved, c.read, got, c.want)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	r := Report{Source: "a\x1b[2J\nb"}
	if text := r.Text(); !strings.Contains(text, `a\x1b[2J\nb`) {
		t.Errorf("the report is %q", text)
	}
}
