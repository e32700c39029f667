package cancel

import (
	"math"

	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/simd"
)

// word is a fixed-point format: integer bits, the sign among them, and fraction bits.
type word struct{ integer, fraction int }

// The formats of the thesis's Table 3.2, and of its converter.
var (
	converterWord     = word{1, 11}
	signalWord        = word{1, 15} // sent, received, decimated, impulse response, reconstructed, residual
	transformInWord   = word{1, 23}
	transformOutWord  = word{3, 21}
	convolutionWord   = word{2, 15}
	interpolationWord = word{4, 20}
	// The thesis gives none for the constants. This is the width of its FPGA's multipliers.
	constantWord = word{2, 16}
)

// A gain control brings each packet's largest I or Q to these levels. The echo's is the lower, so that its taps stay under 1.
const sentPeak, heardPeak = 0.9, 0.45

// fixed is a complex integer, wide enough for any sum of products.
type fixed struct{ re, im int64 }

func (a fixed) plus(b fixed) fixed    { return fixed{a.re + b.re, a.im + b.im} }
func (a fixed) scaled(by int64) fixed { return fixed{a.re * by, a.im * by} }
func (a fixed) times(b fixed) fixed   { return fixed{a.re*b.re - a.im*b.im, a.re*b.im + a.im*b.re} }
func (a fixed) conjugate() fixed      { return fixed{a.re, -a.im} }
func (a fixed) power() int64          { return a.re*a.re + a.im*a.im }
func (w word) constant(of float64) int64 {
	return int64(math.Round(of * float64(int64(1)<<w.fraction)))
}

// fit rounds and saturates a value that has that many fraction bits.
func (w word) fit(value fixed, fraction int) fixed {
	if excess := fraction - w.fraction; excess > 0 {
		half := int64(1) << (excess - 1)
		value = fixed{(value.re + half) >> excess, (value.im + half) >> excess}
	} else {
		value = value.scaled(1 << -excess)
	}
	limit := int64(1) << (w.integer + w.fraction - 1)
	return fixed{max(-limit, min(value.re, limit-1)), max(-limit, min(value.im, limit-1))}
}

// quantise returns the samples as a converter of that format gives them, in signalWord, and the gain that it took.
func (w word) quantise(dst []fixed, samples []complex64, peak float64) ([]fixed, float64) {
	largest := float32(math.SmallestNonzeroFloat32)
	for _, part := range simd.Parts(samples) {
		largest = max(largest, part, -part)
	}
	gain := peak / float64(largest)
	dst = ofdm.Resize(dst, len(samples))
	for n, sample := range samples {
		dst[n] = signalWord.fit(fixed{w.constant(gain * float64(real(sample))), w.constant(gain * float64(imag(sample)))}, w.fraction)
	}
	return dst, gain
}

type fixedSpectrum [ofdm.Carriers]fixed

// fixedPoint is FE-TR in integers, after the thesis's section 3.4.2.
type fixedPoint struct {
	Config
	halfBand []int64 // from the centre outwards
	twiddles fixedSpectrum
	probing  probing

	sent, heard, sentBase, training, echo []fixed
}

func newFixedPoint(config Config) *fixedPoint {
	f := &fixedPoint{Config: config}
	taps := ofdm.NewHalfBand(config.CPNR).Taps
	for _, tap := range taps[len(taps)/2:] {
		f.halfBand = append(f.halfBand, constantWord.constant(float64(tap)))
	}
	for k := range f.twiddles {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / ofdm.Carriers)
		f.twiddles[k] = fixed{constantWord.constant(cos), constantWord.constant(sin)}
	}
	return f
}

func (f *fixedPoint) extended() bool { return f.probing.edge == ofdm.ExtendedEdge }

func (f *fixedPoint) subtract(residual, heard, sent []complex64) {
	var gain float64
	f.sent, _ = signalWord.quantise(f.sent, sent, sentPeak)
	f.heard, gain = converterWord.quantise(f.heard, heard, heardPeak)
	f.sentBase, f.training = f.decimate(f.sentBase, f.sent), f.decimate(f.training, trainingSamples(f.heard))
	f.convolve(f.estimate(f.spectrumOf(f.sentBase[margin+trainingStart:]), f.spectrumOf(f.training[margin:])))
	unit := 1 / (gain * float64(signalWord.constant(1)))
	for n, sample := range f.heard {
		echo := f.echo[n/2].scaled(constantWord.constant(1))
		if n%2 == 1 {
			echo = f.midway(f.echo, n/2, 1)
		}
		echo = interpolationWord.fit(echo, convolutionWord.fraction+constantWord.fraction)
		left := signalWord.fit(sample.plus(signalWord.fit(echo, interpolationWord.fraction).scaled(-1)), signalWord.fraction)
		residual[n] = complex(float32(unit*float64(left.re)), float32(unit*float64(left.im)))
	}
}

// midway returns the half-band filter's value between x[before] and x[before+step].
func (f *fixedPoint) midway(x []fixed, before, step int) (sum fixed) {
	early, late := before, before+step
	for _, tap := range f.halfBand {
		if early >= 0 {
			sum = sum.plus(x[early].scaled(tap))
		}
		if late < len(x) {
			sum = sum.plus(x[late].scaled(tap))
		}
		early, late = early-step, late+step
	}
	return sum
}

func (f *fixedPoint) decimate(dst, samples []fixed) []fixed {
	dst = ofdm.Resize(dst, len(samples)/2)
	for n := range dst {
		twice := samples[2*n].scaled(constantWord.constant(1)).plus(f.midway(samples, 2*n-1, 2))
		dst[n] = signalWord.fit(twice, signalWord.fraction+constantWord.fraction+1)
	}
	return dst
}

// transform is a DFT in that direction, +1 or -1, of values with that many fraction bits. Claiming more divides the result.
func (f *fixedPoint) transform(values fixedSpectrum, direction, fraction int) (result fixedSpectrum) {
	for k := range result {
		var sum fixed
		for n, value := range values {
			sum = sum.plus(value.times(f.twiddles[ofdm.Bin(direction*k*n)]))
		}
		result[k] = transformOutWord.fit(sum, fraction+constantWord.fraction)
	}
	return result
}

// spectrumOf averages the long training's repeats, and transforms them at unit gain.
func (f *fixedPoint) spectrumOf(training []fixed) fixedSpectrum {
	const repeatBits, rootOfSizeBits = 2, 3
	var mean fixedSpectrum
	for n, sample := range training[:trainingLength] {
		mean[n%ofdm.Carriers] = mean[n%ofdm.Carriers].plus(sample)
	}
	for n, sum := range mean {
		mean[n] = transformInWord.fit(sum, signalWord.fraction+repeatBits)
	}
	return f.transform(mean, -1, transformInWord.fraction+rootOfSizeBits)
}

// estimate returns the impulse response, with the precursors at the end.
func (f *fixedPoint) estimate(sent, heard fixedSpectrum) fixedSpectrum {
	const sizeBits = 6
	fraction := transformOutWord.fraction
	f.probing = f.probingOf(func(carrier int) float64 { return float64(sent[ofdm.Bin(carrier)].power()) })
	var response fixedSpectrum
	for carrier := -f.probing.edge; carrier <= f.probing.edge; carrier++ {
		bin := ofdm.Bin(carrier)
		if power := sent[bin].power() >> fraction; carrier != 0 && power > 0 {
			product := heard[bin].times(sent[bin].conjugate())
			response[bin] = transformOutWord.fit(fixed{product.re / power, product.im / power}, fraction)
		}
	}
	for _, fill := range f.probing.fills {
		var sum fixed
		for i, from := range fill.from {
			sum = sum.plus(response[ofdm.Bin(from)].scaled(constantWord.constant(fill.weights[i])))
		}
		response[ofdm.Bin(fill.carrier)] = transformOutWord.fit(sum, fraction+constantWord.fraction)
	}
	taps := f.transform(response, 1, fraction+sizeBits)
	for k, tap := range taps {
		taps[k] = signalWord.fit(tap, fraction)
	}
	return taps
}

func (f *fixedPoint) convolve(taps fixedSpectrum) {
	f.echo = ofdm.Resize(f.echo, len(f.sentBase))
	for n := range f.echo {
		var sum fixed
		for from := max(n+widePrecursor+1-len(taps), 0); from < min(n+widePrecursor+1, len(f.sentBase)); from++ {
			sum = sum.plus(f.sentBase[from].times(taps[ofdm.Bin(n-from)]))
		}
		f.echo[n] = convolutionWord.fit(sum, 2*signalWord.fraction)
	}
}
