package nonlinear

import (
	"fmt"
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/simd"
)

// The least training is the thesis's: 1600 samples, and for a Network 2400, which are 15 symbols.
const (
	LeastSamples = 1600
	LeastSymbols = 15

	DefaultSamples = 1 << 16
	DefaultSymbols = 2400

	// MostSamples bounds what a calibration keeps, pauses included.
	MostSamples = 1 << 22
	// worstLinearError, in dB, tells a loop-back from a signal that has little to do with what was sent.
	worstLinearError = -5
)

// Settings describe a calibration.
type Settings struct {
	Method Method
	// Order is a polynomial's highest power, and odd.
	Order int
	// Training is how many samples to fit on, without pauses; for a Network, how many data symbols.
	Training int
	// MaxDelay is how many samples later or earlier the loop-back may come.
	MaxDelay int
	// Format, Seed and Workers are for a Network, whose weights do not depend on Workers.
	Format  ofdm.Format
	Seed    uint64
	Workers int
}

// Fit is a model, and how it came about.
type Fit struct {
	*Model
	// Trained counts samples, or a Network's symbols.
	Trained int
	Delay   float64
	// LinearError and Error are what a plain gain and the model leave of the loop-back that they were fitted on, in dB.
	LinearError, Error float64
}

// Calibration collects what is sent and its loop-back, from the first sample that is not zero.
type Calibration struct {
	settings       Settings
	sent, loopback ofdm.Tape
	// wanted counts down the samples that are not zero, and end is the index after the last one counted.
	wanted int
	end    int64
	begun  bool
}

// NewCalibration starts a calibration.
func NewCalibration(settings Settings) *Calibration {
	c := &Calibration{settings: settings, wanted: settings.Training + 2*sincReach}
	if format := settings.Format; settings.Method == Network {
		packets := (settings.Training+format.Symbols-1)/format.Symbols + 1 // the first may be cut
		c.wanted = packets * (format.Samples() + 2*ofdm.Tail)
	}
	return c
}

// Reach is how much loop-back is needed after the last sample sent.
func (c *Calibration) Reach() int { return c.settings.MaxDelay + 2*sincReach }

// Write takes samples of both signals, and returns how many zeros at the start it has no use for.
func (c *Calibration) Write(sent, loopback []complex64) (silent int) {
	c.sent.Write(sent)
	c.loopback.Write(loopback)
	for _, sample := range c.sent.Slice(c.end, c.sent.End()) {
		if c.wanted == 0 || c.begun && c.end-c.sent.Start() == MostSamples {
			c.wanted = 0
			break
		}
		if c.end++; sample != 0 {
			c.begun = true
			c.wanted--
		} else if !c.begun {
			silent++
		}
	}
	c.sent.Discard(c.sent.Start() + int64(silent))
	c.loopback.Discard(c.sent.Start() - int64(c.Reach()))
	return silent
}

// Full reports whether more samples would make no difference.
func (c *Calibration) Full() bool { return c.wanted == 0 && c.loopback.End() >= c.end+int64(c.Reach()) }

// Held returns all that was sent since the silence at the start.
func (c *Calibration) Held() []complex64 { return c.sent.Slice(c.sent.Start(), c.sent.End()) }

// BadSamples counts the samples that were zeroed for not being finite.
func (c *Calibration) BadSamples() int64 { return c.sent.BadSamples }

func countActive(samples []complex64) (count int) {
	for _, sample := range samples {
		if sample != 0 {
			count++
		}
	}
	return count
}

func tooShort(have, need int, what string) error {
	return fmt.Errorf("the calibration is too short: it has %d %s, and needs at least %d", have, what, need)
}

// overlap returns the part of what was sent that the loop-back also holds, aligned with it.
func (c *Calibration) overlap() (alignedPair, error) {
	first, sent := c.sent.Start(), c.sent.Slice(c.sent.Start(), c.end)
	if active := min(countActive(sent), int(max(c.loopback.End()-first, 0))); active < LeastSamples {
		return alignedPair{}, tooShort(active, LeastSamples, "samples of signal with their loop-back")
	}
	delay := int64(ofdm.NewDelaySearch(min(searchSamples, len(sent)), c.settings.MaxDelay).Find(sent, &c.loopback, first))
	first = min(max(first, c.loopback.Start()-delay), c.end)
	sent = c.sent.Slice(first, max(first, min(c.end, c.loopback.End()-delay)))
	if active := countActive(sent); active < LeastSamples {
		return alignedPair{}, tooShort(active, LeastSamples, fmt.Sprintf("samples of signal with their loop-back, at a delay of %d", delay))
	}
	pair := align(sent, &c.loopback, first+delay)
	pair.delay += float64(delay)
	pair.level()
	return pair, nil
}

// Fit fits a model to what has been collected.
func (c *Calibration) Fit() (Fit, error) {
	pair, err := c.overlap()
	if err != nil {
		return Fit{}, err
	}
	fit := Fit{Model: &Model{Method: c.settings.Method}, Trained: countActive(pair.sent), Delay: pair.delay, LinearError: pair.errorOf(pair.sent)}
	if !(fit.LinearError < worstLinearError) {
		return Fit{}, fmt.Errorf("the loop-back is not a copy of what was sent, at any delay up to %d samples", c.settings.MaxDelay)
	}
	fit.RMS = math.Sqrt(simd.SumSquares(pair.sent) / float64(fit.Trained))
	for _, sample := range pair.sent {
		fit.Peak = max(fit.Peak, linalg.Power(complex128(sample)))
	}
	fit.Peak = math.Sqrt(fit.Peak) / fit.RMS
	if fit.Method == Network {
		fit.Trained, err = fit.fitNetworks(pair, c.settings)
	} else {
		err = fit.fitPolynomial(pair, c.settings.Order)
	}
	if err != nil {
		return Fit{}, err
	}
	if err := fit.check(); err != nil {
		return Fit{}, fmt.Errorf("the calibration gives no usable model: %w", err)
	}
	fit.Error = pair.errorOf(ShapeAll(fit.NewShaper(c.settings.Format), pair.sent))
	return fit, nil
}

// ShapeAll applies a shaper to a whole signal.
func ShapeAll(shaper Shaper, sent []complex64) []complex64 {
	return append(slices.Clone(shaper.Process(sent)), shaper.Finish()...)
}
