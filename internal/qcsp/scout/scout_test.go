package scout

import (
	"context"
	"math"
	"testing"

	"github.com/gr-undertone/undertone/internal/qcsp/airtest"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

func TestFindsAWeakSignalOffCentreWithIAndQSwapped(t *testing.T) {
	scene := airtest.New("stem", 4, 2, -8)
	scene.Channel.Frequency = 0.31
	samples, sent := scene.Capture()
	for i, sample := range samples {
		samples[i] = complex(imag(sample), real(sample))
	}
	result := Search(t.Context(), Config{Readings: [][]complex64{samples}, Profiles: []*profile.Profile{scene.Profile}, SamplesPerChip: 4})
	if score := airtest.Compare(sent, result.Frames); len(score.Pairs) != 2 || result.Profile != scene.Profile ||
		result.SamplesPerChip != 4 || math.Abs(result.Offset+0.31) > 0.003 || result.MaxCFO > 0.02 {
		t.Errorf("found %d frames with %+v", len(result.Frames), result.Setting)
	}
}

func TestFindsTheProfileAndTheRate(t *testing.T) {
	scene := airtest.New("stem", 4, 1, -8)
	samples, _ := scene.Capture()
	other, _ := profile.Load("n60")
	result := Search(t.Context(), Config{Readings: [][]complex64{samples}, Profiles: []*profile.Profile{other, scene.Profile}, Workers: 2})
	if want := (Setting{Profile: scene.Profile, SamplesPerChip: 4, MaxCFO: detect.DefaultMaxCFO}); len(result.Frames) != 1 || result.Setting != want {
		t.Errorf("found %d frames with %+v", len(result.Frames), result.Setting)
	}
}

func TestMeasuresAnOddRate(t *testing.T) {
	scene := airtest.New("n60", 3.7123, 1, 10)
	scene.Edge = 8 // one burst in much noise
	samples, _ := scene.Capture()
	if got := envelopePeriod(samples, newEnergyMap(samples)); math.Abs(got-3.7123) > 2e-4 {
		t.Errorf("got %g samples per chip", got)
	}
}

func TestGivesUp(t *testing.T) {
	scene := airtest.New("n60", 2, 1, -100)
	samples, _ := scene.Capture()
	config := Config{Readings: [][]complex64{samples, nil, make([]complex64, 5000)}, Profiles: []*profile.Profile{scene.Profile}}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	config.Tried = cancel
	if result := Search(ctx, config); result.Frames != nil || result.Tried != 1 || result.Planned < 10 {
		t.Errorf("got %+v", result)
	}
}
