package duplex

import (
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/testenv"
)

func noise(seed uint64, count int, power float64) []complex64 {
	samples := make([]complex64, count)
	channel.NewRandom(seed, "test").AddNoise(samples, power)
	return samples
}

func qpsk(seed uint64, count int, power float64) []complex64 {
	samples, level := noise(seed, count, 1), math.Sqrt(power/2)
	for i, sample := range samples {
		samples[i] = complex64(complex(math.Copysign(level, float64(real(sample))), math.Copysign(level, float64(imag(sample)))))
	}
	return samples
}

func tone(frequency float64, count int) []complex64 {
	samples := make([]complex64, count)
	for i := range samples {
		samples[i] = complex64(cmplx.Rect(1, 2*math.Pi*frequency*float64(i)))
	}
	return samples
}

// resample changes the length of a periodic signal through its spectrum, and keeps its level.
func resample(samples []complex64, length int) []complex64 {
	spectrum := fourier.NewCmplxFFT(len(samples)).Coefficients(nil, linalg.Widen(samples))
	kept, half := make([]complex128, length), min(len(samples), length)/2
	copy(kept, spectrum[:half])
	copy(kept[length-half:], spectrum[len(samples)-half:])
	result := make([]complex64, length)
	for i, sample := range fourier.NewCmplxFFT(length).Sequence(nil, kept) {
		result[i] = complex64(linalg.Scale(sample, 1/float64(len(samples))))
	}
	return result
}

func scaled(samples []complex64, factor complex64) []complex64 {
	result := make([]complex64, len(samples))
	for i, sample := range samples {
		result[i] = sample * factor
	}
	return result
}

func sum(a, b []complex64) []complex64 {
	result := slices.Clone(a)
	for i := range result {
		result[i] += b[i]
	}
	return result
}

// echoOf filters a periodic signal.
func echoOf(sent []complex64, delay int, taps []complex64) []complex64 {
	echo, count := make([]complex64, len(sent)), len(sent)
	for k, tap := range taps {
		from := ((-delay-k)%count + count) % count
		for n := range echo {
			echo[n] += tap * sent[from]
			if from++; from == count {
				from = 0
			}
		}
	}
	return echo
}

// randomTaps fall by 15 dB from first to last, and have that much gain in all.
func randomTaps(seed uint64, count int, gainDB float64) []complex64 {
	taps := noise(seed, count, 1)
	for k := range taps {
		taps[k] *= complex(float32(math.Pow(10, -0.75*float64(k)/float64(count))), 0)
	}
	return scaled(taps, complex(float32(math.Sqrt(math.Pow(10, gainDB/10)/linalg.Energy(linalg.Widen(taps)))), 0))
}

// radio is a simulated transmitter and echo. Its receiver has noise of unit power, and DC.
type radio struct {
	seed                uint64
	oversampling, paths int
	echoDB, backoffDB   float64
	phaseStep           float64 // deviation of the phase's random walk, per sample
}

// capture returns one period of what the radio sends and hears, without the noise.
// The amplifier runs at twice the sample rate, so it is not of the fitted form.
func (r radio) capture(count int) (sent, echo []complex64) {
	sent = resample(noise(r.seed, count/r.oversampling, 1), count)
	analog := resample(sent, 2*count)
	Amplifier{Gain: 1, Saturation: math.Pow(10, r.backoffDB/20), Smoothness: 2, IQGain: 1.04, IQPhase: 0.03}.Apply(analog, analog)
	echo = resample(echoOf(analog, 41, randomTaps(r.seed+1, 2*r.paths, 0)), count)
	gain, phase := math.Sqrt(math.Pow(10, r.echoDB/10)/meanPower(echo)), 0.0
	for i, step := range noise(r.seed+2, count, 2) {
		phase += r.phaseStep * float64(real(step))
		echo[i] = echo[i]*complex64(cmplx.Rect(gain, phase)) + 20
	}
	return sent, echo
}

// measuredRadio is the capture of Balatsoukas-Stimming, and the power of its noise.
func measuredRadio(t testing.TB) (sent, heard []complex64, noisePower float64) {
	read := func(name string) []complex64 {
		data, err := os.ReadFile(testenv.Shared(t, "data/full-duplex/"+name+".cf32"))
		if err != nil {
			t.Fatal(err)
		}
		return blocks.View[complex64](data)
	}
	return read("txSamples"), read("analogResidual"), meanPower(read("noiseSamples"))
}

func defaults(order int) Config {
	return Config{Refs: 1, Antennas: 1, Order: order, Algorithm: BlockRLS, MaxDelay: 10000, DC: true, TrackGain: true}
}

// nearby is the defaults with a short search, which saves time where the search is not on trial.
func nearby(order int) Config {
	config := defaults(order)
	config.MaxDelay = 500
	return config
}

// trial is a canceller with all that it has put out.
type trial struct {
	*Canceller
	out []complex64
	log []string
}

func newTrial(config Config) *trial {
	t := &trial{}
	config.Logf = func(format string, args ...any) { t.log = append(t.log, fmt.Sprintf(format, args...)) }
	t.Canceller = New(config)
	return t
}

func (t *trial) feed(heard, sent []complex64) *trial {
	t.out = append(t.out, t.Process(heard, sent)...)
	return t
}

func (t *trial) finish() *trial {
	t.out = append(t.out, t.Flush()...)
	return t
}

func (t *trial) said(words string) bool { return strings.Contains(strings.Join(t.log, "\n"), words) }

// cancel runs a whole capture. The reference may be longer than what was heard.
func cancel(config Config, heard, sent []complex64) *trial {
	shared := len(heard) / config.Antennas * config.Refs
	t := newTrial(config).feed(heard, sent[:shared])
	t.Tail(sent[shared:])
	return t.finish()
}

func lastTenth(samples []complex64) []complex64 { return samples[len(samples)-len(samples)/10:] }

func levelOf(samples []complex64) float64 { return Decibels(meanPower(samples)) }

// depth is the cancellation over the last tenth: the input about its mean, over the output.
func depth(heard, out []complex64) float64 {
	tail := linalg.Widen(lastTenth(heard))
	mean := linalg.Scale(cmplxs.Sum(tail), 1/float64(len(tail)))
	return Decibels(meanPower(lastTenth(heard))-linalg.Power(mean)) - levelOf(lastTenth(out))
}

func atLeast(t *testing.T, what string, got, want float64) {
	t.Helper()
	if t.Logf("%s: %.2f", what, got); !(got >= want) {
		t.Errorf("%s is %.2f, want at least %.2f", what, got, want)
	}
}

func atMost(t *testing.T, what string, got, want float64) {
	t.Helper()
	if t.Logf("%s: %.2f", what, got); !(got <= want) {
		t.Errorf("%s is %.2f, want at most %.2f", what, got, want)
	}
}
