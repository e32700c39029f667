package nonlinear

import (
	"bytes"
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/ofdm/ofdmtest"
	"github.com/gr-undertone/undertone/internal/testenv"
)

var format = ofdm.Format{Symbols: 50}

func distort(sent []complex64, gain func(r float64) complex128) []complex64 {
	distorted := make([]complex64, len(sent))
	for n, sample := range sent {
		distorted[n] = sample * complex64(gain(cmplx.Abs(complex128(sample))))
	}
	return distorted
}

func fitOn(settings Settings, sent, loopback []complex64) (Fit, error) {
	settings.Order, settings.MaxDelay, settings.Format = 5, 300, format
	calibration := NewCalibration(settings)
	calibration.Write(sent, loopback)
	return calibration.Fit()
}

// shapeError returns what the best gain on a model's output leaves of the truth, in dB.
func shapeError(m *Model, sent, truth []complex64) float64 {
	pair := alignedPair{sent: ShapeAll(m.NewShaper(format), sent), looped: slices.Clone(truth)}
	pair.level()
	return pair.errorOf(pair.sent)
}

func TestPolynomialsRecoverAnAmplifierOfTheirOwnForm(t *testing.T) {
	sent, fresh := ofdmtest.Packets(1, format, true, 2), ofdmtest.Packets(2, format, true, 1)
	for method, gain := range map[Method]func(float64) complex128{
		Complex: func(r float64) complex128 { return 1 + linalg.Scale(-0.04+0.02i, r*r) + linalg.Scale(0.001, r*r*r*r) },
		Polar:   func(r float64) complex128 { return cmplx.Rect(1-0.03*r*r, 0.1*r-0.01*r*r*r) },
	} {
		for _, delay := range []float64{0, 100.3, 250.5} {
			// The loop-back starts 200 samples early, and has a gain, a phase, noise and DC.
			loopback := ofdmtest.Through(slices.Concat(distort(sent, gain), make([]complex64, 200)), channel.Config{
				Delay: delay, Phase: 3, DCPower: 1e4, ReceiverGainDB: -30, Tuning: channel.Tuning{NoiseVariance: 1e-5},
			})[200:]
			fit, err := fitOn(Settings{Method: method, Training: DefaultSamples}, sent, loopback)
			if err != nil {
				t.Fatal(err)
			}
			if left := shapeError(fit.Model, fresh, distort(fresh, gain)); left > -50 || fit.LinearError < -30 || math.Abs(fit.Delay+200-delay) > 0.003 {
				t.Errorf("%s at %g: %.1f dB are left, of %.1f, at a delay of %g", method, delay, left, fit.LinearError, fit.Delay)
			}
		}
	}
}

func TestNetworkSlopesMatchDifferences(t *testing.T) {
	random, weights := channel.NewRandom(1, ""), make([]float32, weightCount)
	for i := range weights {
		weights[i] = float32(real(random.Gaussian()))
	}
	sums, slopes := layer{0.1, -0.4, 0.3, 0, 0.8}, make([]float32, laterWeights)
	for output := range outputs {
		at := activate(weights, sums)
		at.slopes(slopes, weights, output)
		for i, slope := range slopes {
			up, down := slices.Clone(weights), slices.Clone(weights)
			up[firstBiases+i] += 0.01
			down[firstBiases+i] -= 0.01
			if want := (activate(up, sums).output[output] - activate(down, sums).output[output]) / 0.02; math.Abs(float64(slope-want)) > 1e-3 {
				t.Errorf("output %d by weight %d: %g, want %g", output, i, slope, want)
			}
		}
	}
}

// The trainer is not what holds NLF back: it learns a curve that five units can draw, and that holds on fresh inputs.
func TestTrainerLearnsACurveThatANetworkCanHold(t *testing.T) {
	draw := func(seed uint64, count int) (*trainer, []float32) {
		random := channel.NewRandom(seed, "")
		var symbols, targets []float32
		for range count {
			for range ofdm.Carriers {
				value := complex64(random.Gaussian())
				symbols = append(symbols, real(value), imag(value))
			}
			symbol := symbols[len(symbols)-inputs:]
			targets = append(targets, tanh(2*symbol[6]), symbol[7]-0.3*symbol[40])
		}
		return newTrainer(newExamples(symbols)), targets
	}
	trainer, targets := draw(1, 600)
	weights := trainer.train(targets, channel.NewRandom(1, "start"))
	fresh, freshTargets := draw(2, 200)
	if cost := fresh.evaluate(weights, freshTargets); cost > 0.01 {
		t.Errorf("the mean squared error on fresh inputs is %g", cost)
	}
}

func TestNetworksFitTheirTrainingAndNothingElse(t *testing.T) {
	gain := func(r float64) complex128 { return complex(1-0.05*r*r, 0) }
	sent, fresh := ofdmtest.Packets(1, format, true, 1), ofdmtest.Packets(2, format, true, 1)
	fit, err := fitOn(Settings{Method: Network, Training: 50, Workers: 2}, sent, distort(sent, gain))
	if err != nil {
		t.Fatal(err)
	}
	if held := shapeError(fit.Model, fresh, distort(fresh, gain)); fit.Trained != 50 || fit.Error > fit.LinearError-4 || held < -10 {
		t.Errorf("%d symbols leave %.1f dB of %.1f, and %.1f on fresh ones", fit.Trained, fit.Error, fit.LinearError, held)
	}
	text, _ := Levels{fit.Model}.Marshal()
	if back, err := Unmarshal(text); err != nil || !reflect.DeepEqual(back[0], fit.Model) {
		t.Errorf("the networks changed in their file: %v", err)
	}
}

func TestUnusableCalibrationsSayWhy(t *testing.T) {
	sent := ofdmtest.Packets(1, format, true, 1)
	steady := distort(sent[2000:8000], func(r float64) complex128 { return complex(1/r, 0) })
	for _, c := range []struct {
		want           string
		method         Method
		sent, loopback []complex64
	}{
		{"too short: it has 0 samples", Complex, nil, nil},
		{"too short: it has 0 samples", Complex, make([]complex64, 5000), sent},
		{"too short: it has 1599 samples", Polar, sent[2000:3599], sent[2000:3599]},
		{"too short", Complex, sent, sent[:1000]},
		{"too short: it has 0 data symbols", Network, sent[:6000], sent[:6000]},
		{"not a copy", Complex, sent, ofdmtest.Packets(2, format, true, 1)},
		{"not a copy", Complex, sent, make([]complex64, len(sent))},
		{"hardly varies", Complex, steady, steady},
	} {
		if _, err := fitOn(Settings{Method: c.method, Training: DefaultSamples}, c.sent, c.loopback); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

// storedText is a file of version 1, which must stay readable.
const storedText = `{"format": "nonlinear-reference-models", "version": 1, "levels": [
{"crc32":"d82160aa","power_dbm":15,"method":"nlc","rms":0.25,"peak":3,"terms":[[1.1,0.02],[-0.05,0.01]]},
{"crc32":"f7661e43","power_dbm":21,"method":"nlp","rms":1,"peak":2,"amplitude":[1,-0.125],"phase":[0,0.5]}
]}
`

func TestStoredModelsKeepTheirMeaning(t *testing.T) {
	levels, err := Unmarshal([]byte(storedText))
	if err != nil {
		t.Fatal(err)
	}
	// The second input lies beyond the peak.
	for i, want := range [][]complex128{{0.5 * (0.9 + 0.06i), 4i * (0.65 + 0.11i)}, {cmplx.Rect(0.484375, 0.25), 2i * cmplx.Rect(1, 1)}} {
		for n, got := range ShapeAll(levels[i].NewShaper(format), []complex64{0.5, 4i}) {
			if cmplx.Abs(complex128(got)-want[n]) > 1e-5 {
				t.Errorf("%s gives %v, want %v", levels[i].Method, got, want[n])
			}
		}
	}
	if _, err := Unmarshal([]byte(strings.Replace(storedText, `"version": 1`, `"version": 2`, 1))); err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Errorf("a newer version gives %v", err)
	}
}

func TestEveryCutAndEveryChangedByteIsCalledDamage(t *testing.T) {
	for at := range len(storedText) - 1 {
		changed := []byte(storedText)
		changed[at] ^= 1
		for _, text := range [][]byte{changed, changed[:at]} {
			if _, err := Unmarshal(text); err == nil || !strings.Contains(err.Error(), "damaged") {
				t.Errorf("%s\ngives %v", text, err)
			}
		}
	}
}

func TestLevelsRoundTrip(t *testing.T) {
	numbers := func(least, most int) *rapid.Generator[[]float64] {
		return rapid.SliceOfN(rapid.Float64Range(-1e6, 1e6), least, most)
	}
	testenv.Property(t, func(t *rapid.T) {
		var levels Levels
		for _, power := range numbers(1, 4).Draw(t, "powers") {
			m := &Model{Power: power, Method: Complex, RMS: rapid.Float64Range(1e-9, 1e9).Draw(t, "rms"), Peak: 3}
			if rapid.Bool().Draw(t, "polar") {
				m.Method, m.Amplitude, m.Phase = Polar, numbers(1, 8).Draw(t, "amplitude"), numbers(1, 16).Draw(t, "phase")
			} else {
				m.Terms = rapid.SliceOfN(numbers(2, 2), 1, 8).Draw(t, "terms")
			}
			levels = levels.With(m)
		}
		text, _ := levels.Marshal()
		if back, err := Unmarshal(text); err != nil || !reflect.DeepEqual(back, levels) {
			t.Fatalf("%s came back as %v, %v", text, back, err)
		}
	})
}

func FuzzUnmarshal(f *testing.F) {
	f.Add([]byte(storedText))
	f.Add([]byte(`{"format":"nonlinear-reference-models","version":1,"levels":[{"method":"nlc","rms":1e-12,"peak":100,"terms":[[1e6,0],[1e6,1e6]]},
		{"power_dbm":1,"method":"nlp","rms":1,"peak":1,"amplitude":[1],"phase":[1e6]}]}`))
	f.Add([]byte(`{"format":"nonlinear-reference-models","version":1,"levels":[{"method":"nlf","rms":1,"peak":1,"weights":[[1]],"preamble":[]}]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		levels, err := Unmarshal(text)
		if err != nil {
			return
		}
		again, _ := levels.Marshal()
		back, err := Unmarshal(again)
		if last, _ := back.Marshal(); err != nil || !bytes.Equal(last, again) {
			t.Fatalf("it does not survive being saved: %v", err)
		}
		for _, model := range levels {
			if shaped := ShapeAll(model.NewShaper(format), []complex64{0, 1e-30, 1i, 1e11}); ofdm.Sanitise(shaped) > 0 {
				t.Fatal("the output is not finite")
			}
		}
	})
}
