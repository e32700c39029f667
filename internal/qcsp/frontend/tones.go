package frontend

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/gr-undertone/undertone/internal/linalg"
)

const (
	// toneFrameChips is the length of one spectrum. Frames overlap by half.
	toneFrameChips = 512
	// While no tone is in sight, only one frame in probeEvery is looked at.
	probeEvery = 32
	// watchFrames is how long every frame is looked at after a sign of a tone.
	watchFrames = 12

	// Powers of a bin, over the noise floor.
	suspect   = 16   // in one frame: start to watch
	steady    = 7    // on average: a tone
	obvious   = 1000 // in one frame: a tone
	skirt     = 4    // next to a tone: part of it
	memoryCap = 30   // keeps one frame from passing for a steady tone
	// stopband is the least noise, relative to the passband, that a bin is expected to hold.
	stopband = 0.03

	// impulsePasses bounds the rounds that keep impulses out of the tones' estimate.
	impulsePasses = 4
)

// toneRemover subtracts DC and steady narrowband signals. It rebuilds them from
// the bins that stand out of Hann-windowed spectra, so a signal with no tone
// passes bit for bit.
type toneRemover struct {
	hop        int64
	firstProbe int64
	fft        *fourier.CmplxFFT
	hann       []float64
	whitening  []float64

	frame      int64
	watchUntil int64
	average    []float64
	overlap    []complex128 // the last frame's tones in the next hop
	hasOverlap bool

	windowed, spectrum, tones []complex128
	powers, scratch           []float64
	isTone                    []bool
}

func newToneRemover(config Config) *toneRemover {
	size := toneFrameChips * config.Rate()
	t := &toneRemover{
		hop: int64(size / 2), firstProbe: int64(config.Lead/(toneFrameChips/2) + 1), fft: fourier.NewCmplxFFT(size),
		hann: make([]float64, size), whitening: make([]float64, size), average: make([]float64, size),
		overlap: make([]complex128, size/2), windowed: make([]complex128, size),
		spectrum: make([]complex128, size), tones: make([]complex128, size),
		powers: make([]float64, size), isTone: make([]bool, size),
	}
	for i := range size {
		t.hann[i] = 0.5 - 0.5*math.Cos(2*math.Pi*float64(i)/float64(size))
		t.whitening[i] = 1
		if config.Rate() > 1 {
			// The matched filter gives noise the spectrum of a raised cosine.
			edge := (float64(min(i, size-i))/toneFrameChips - 0.5) / max(config.RollOff, 1e-3)
			t.whitening[i] /= max(0.5-0.5*math.Sin(math.Pi*min(max(edge, -0.5), 0.5)), stopband)
		}
	}
	return t
}

func (t *toneRemover) reset() {
	t.frame, t.watchUntil, t.hasOverlap = 0, t.firstProbe+2, false
	t.forget()
}

func (t *toneRemover) forget() {
	for i := range t.average {
		t.average[i] = 1
	}
}

// remove continues dst as far as src, read up to the sample end, allows.
func (t *toneRemover) remove(dst, src *Samples, end int64) {
	for ; (t.frame+2)*t.hop <= end; t.frame++ {
		frame := src.Slice(t.frame*t.hop, (t.frame+2)*t.hop)
		out := dst.Grow(int(t.hop))
		copy(out, frame)
		if t.hasOverlap {
			subtract(out, t.overlap)
		}
		t.hasOverlap = (t.frame < t.watchUntil || t.frame%probeEvery == t.firstProbe) && t.estimate(frame)
		if t.hasOverlap {
			subtract(out, t.tones)
			copy(t.overlap, t.tones[t.hop:])
		}
		if t.frame+1 == t.watchUntil {
			t.forget()
		}
	}
}

func subtract(dst []complex64, tones []complex128) {
	for i := range dst {
		dst[i] -= complex64(tones[i])
	}
}

// estimate sets t.tones to the windowed tones of a frame, and reports whether it has any.
func (t *toneRemover) estimate(frame []complex64) (found bool) {
	for i, sample := range frame {
		t.windowed[i] = complex(float64(real(sample))*t.hann[i], float64(imag(sample))*t.hann[i])
	}
	for pass := 1; ; pass++ {
		if !t.measureSpectrum() {
			return false
		}
		clear(t.tones)
		if found = t.markTones(); found {
			for i, bin := range t.spectrum {
				if t.isTone[i] {
					t.tones[i] = bin * complex(1/float64(len(frame)), 0)
				}
			}
			t.fft.Sequence(t.tones, t.tones)
		}
		if pass == impulsePasses || !t.limitImpulses() {
			break
		}
	}
	for i, power := range t.powers {
		t.average[i] = t.averageWith(i)
		if power > suspect || t.isTone[i] {
			t.watchUntil = t.frame + watchFrames
		}
	}
	return found
}

// measureSpectrum sets each bin's power over the noise floor, unless the frame is silent.
func (t *toneRemover) measureSpectrum() bool {
	t.fft.Coefficients(t.spectrum, t.windowed)
	for i, bin := range t.spectrum {
		t.powers[i] = linalg.Power(bin) * t.whitening[i]
	}
	const passband = toneFrameChips / 2
	t.scratch = append(append(t.scratch[:0], t.powers[:passband]...), t.powers[len(t.powers)-passband:]...)
	floor := noiseFloor(t.scratch)
	if floor == 0 {
		return false
	}
	inverse := 1 / floor
	for i := range t.powers {
		t.powers[i] *= inverse
	}
	return true
}

func (t *toneRemover) averageWith(bin int) float64 {
	return t.average[bin] + (min(t.powers[bin], memoryCap)-t.average[bin])/8
}

func (t *toneRemover) markTones() (found bool) {
	clear(t.isTone)
	wrap := len(t.powers) - 1
	for bin, power := range t.powers {
		// Under a frame that is stronger still, a tone is harmless, and a notch would not be.
		if power < skirt || (power < obvious && t.averageWith(bin) < steady) {
			continue
		}
		found, t.isTone[bin] = true, true
		for _, direction := range [2]int{-1, 1} {
			for next := (bin + direction) & wrap; !t.isTone[next]; next = (next + direction) & wrap {
				if t.isTone[next] = true; t.powers[next] < skirt {
					break
				}
			}
		}
	}
	return found
}

// limitImpulses clips what stands far out of the frame once the tones are gone,
// and reports whether anything did. Left in, an impulse would ring in the notches.
func (t *toneRemover) limitImpulses() (found bool) {
	t.scratch = t.scratch[:0]
	for i := t.hop / 2; i < 3*t.hop/2; i += 2 {
		t.scratch = append(t.scratch, linalg.Power(t.windowed[i]-t.tones[i]))
	}
	floor := noiseFloor(t.scratch)
	for i, sample := range t.windowed {
		if rest := sample - t.tones[i]; linalg.Power(rest) > impulse*floor {
			found = found || linalg.Power(rest) > 4*impulse*floor
			t.windowed[i] = t.tones[i] + rest*complex(math.Sqrt(floor/linalg.Power(rest)), 0)
		}
	}
	return found && floor > 0
}

// noiseFloor returns the mean of exponentially distributed powers, some of which may be far larger.
func noiseFloor(powers []float64) float64 {
	// The bits of a float are nearly its logarithm, so their mean is nearly the geometric mean.
	var bits uint64
	for _, power := range powers {
		bits += math.Float64bits(power) >> 16
	}
	const cut, cutMean = 6, 0.86 // 6 geometric means are 3.4 means; below that, the mean is 0.86
	limit := cut * math.Float64frombits(bits/uint64(len(powers))<<16)
	sum, count := 0.0, 0.0
	for _, power := range powers {
		if power <= limit {
			sum, count = sum+power, count+1
		}
	}
	return sum / count / cutMean
}
