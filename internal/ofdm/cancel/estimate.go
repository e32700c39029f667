package cancel

import (
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/ofdm"
)

const (
	// trainingStart lies inside the long training's prefix, clear of the joins at both its ends.
	trainingStart  = ofdm.LongStart - 12
	trainingLength = ofdm.LongRepeats * ofdm.Carriers
	// widePrecursor is how many of FE's 64 taps lie before the strongest path.
	widePrecursor = 30
)

// A gapFill gives an unprobed carrier the value of the cubic through four probed ones.
type gapFill struct {
	carrier int
	from    [4]int
	weights [4]float64
}

// gapFills holds DC, and then the three carriers between the extended training's two edges.
var gapFills = []gapFill{
	{0, [4]int{-2, -1, 1, 2}, [4]float64{-1.0 / 6, 4.0 / 6, 4.0 / 6, -1.0 / 6}},
	{31, [4]int{29, 30, -30, -29}, [4]float64{-0.4, 1.2, 0.4, -0.2}},
	{32, [4]int{29, 30, -30, -29}, [4]float64{-0.4, 0.9, 0.9, -0.4}},
	{-31, [4]int{29, 30, -30, -29}, [4]float64{-0.2, 0.4, 1.2, -0.4}},
}

// probing says which carriers FE divides on, and which it fills in.
type probing struct {
	edge  int
	fills []gapFill
}

// probingOf takes the power of each carrier in the reference's long training,
// since a transmitter without CPNR leaves nothing to divide by in the guard band.
func (c Config) probingOf(power func(carrier int) float64) probing {
	var occupied, guard float64
	for carrier := 1; carrier <= ofdm.ExtendedEdge; carrier++ {
		if both := power(carrier) + power(-carrier); carrier <= ofdm.EdgeCarrier {
			occupied += both / ofdm.EdgeCarrier
		} else {
			guard += both / (ofdm.ExtendedEdge - ofdm.EdgeCarrier)
		}
	}
	p := probing{ofdm.EdgeCarrier, gapFills[:1]}
	if c.CPNR && guard > ofdm.ExtraToneLevel*ofdm.ExtraToneLevel/4*occupied {
		p = probing{ofdm.ExtendedEdge, gapFills}
	}
	if c.EmptyBins {
		p.fills = nil
	}
	return p
}

// estimator finds the channel from the long training, as sent and as heard.
type estimator struct {
	Config
	fft    *fourier.CmplxFFT
	normal linalg.Matrix
	solver *linalg.Cholesky

	sent, heard ofdm.Spectrum
	probing     probing
	// response is the estimate, and taps its inverse transform, with the precursors at the end.
	response, taps ofdm.Spectrum
}

func newEstimator(config Config) *estimator {
	return &estimator{
		Config: config, fft: fourier.NewCmplxFFT(ofdm.Carriers),
		normal: linalg.New(ofdm.Prefix, ofdm.Prefix), solver: linalg.NewCholesky(ofdm.Prefix),
	}
}

func (e *estimator) estimate(sent, heard []complex64) {
	e.sumRepeats(&e.sent, sent)
	e.sumRepeats(&e.heard, heard)
	e.probing = e.probingOf(func(carrier int) float64 { return linalg.Power(e.sent[ofdm.Bin(carrier)]) })
	if e.Algorithm.estimatesInTime() {
		e.fitTaps()
	} else {
		e.divide()
	}
}

func (e *estimator) sumRepeats(spectrum *ofdm.Spectrum, training []complex64) {
	clear(spectrum[:])
	for n, sample := range training[:trainingLength] {
		spectrum[n%ofdm.Carriers] += complex128(sample)
	}
	e.fft.Coefficients(spectrum[:], spectrum[:])
}

// divide is FE: equations 2.8 and 2.9.
func (e *estimator) divide() {
	clear(e.response[:])
	for carrier := -e.probing.edge; carrier <= e.probing.edge; carrier++ {
		if bin := ofdm.Bin(carrier); carrier != 0 && e.sent[bin] != 0 {
			e.response[bin] = e.heard[bin] / e.sent[bin]
		}
	}
	for _, fill := range e.probing.fills {
		for i, from := range fill.from {
			e.response[ofdm.Bin(fill.carrier)] += linalg.Scale(e.response[ofdm.Bin(from)], fill.weights[i])
		}
	}
	e.fft.Sequence(e.taps[:], e.response[:])
	for k, tap := range e.taps {
		e.taps[k] = tap / ofdm.Carriers
	}
}

// guardWeight is what TE makes of an error on an inserted tone. With the tone's own
// power it comes to about the data's sidelobes there, so the fit is the best for the data.
const guardWeight = 1.0 / 8

// fitTaps is TE: equations 2.5 to 2.7, by the normal equations, which are made of circular correlations.
func (e *estimator) fitTaps() {
	var auto, cross ofdm.Spectrum
	for carrier := -ofdm.Carriers / 2; carrier < ofdm.Carriers/2; carrier++ {
		bin := ofdm.Bin(carrier)
		weighted := cmplx.Conj(e.sent[bin])
		if max(carrier, -carrier) > ofdm.EdgeCarrier {
			weighted *= guardWeight
		}
		auto[bin], cross[bin] = weighted*e.sent[bin], weighted*e.heard[bin]
	}
	e.fft.Sequence(auto[:], auto[:])
	e.fft.Sequence(cross[:], cross[:])
	var taps [ofdm.Prefix]complex128
	for row := range taps {
		taps[row] = cross[ofdm.Bin(row-e.Precursor)]
		for col := range row + 1 {
			e.normal.Set(row, col, auto[row-col])
		}
	}
	if clear(e.taps[:]); e.solver.Factor(e.normal, nil) {
		e.solver.Solve(taps[:])
		for k, tap := range taps {
			e.taps[ofdm.Bin(k-e.Precursor)] = tap
		}
	}
	e.fft.Coefficients(e.response[:], e.taps[:])
}
