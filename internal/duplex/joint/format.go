package joint

import (
	"math"

	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/fec/nrldpc"
)

// MaxID is the largest number that tells one transmitter's frames from another's.
const MaxID = 65535

// NewCode returns the thesis's code: 5G LDPC on base graph 2, interleaved for QPSK.
// The rate counts the CRC, which may be nil, as part of the message.
func NewCode(messageBits int, rate float64, check *crc.Bitwise) (*nrldpc.Code, error) {
	symbols := int(math.Round(float64(messageBits+check.Width()) / rate / 2))
	return nrldpc.New(nrldpc.Config{MessageBits: messageBits, CodedBits: 2 * symbols, CRC: check, BaseGraph: 2, BitsPerSymbol: 2})
}

// Format is a frame: known symbols, and then scrambled coded bits in Gray QPSK.
//
// A quasi-cyclic codeword that is late by one symbol is almost a codeword again.
// Only the scrambling lets the code tell a blind receiver its delay.
type Format struct {
	// Known is sent first.
	Known []complex128
	// signs is -1 where a coded bit is inverted, and 1 elsewhere.
	signs []float32
}

// NewFormat returns the frame of one transmitter, for an even number of coded bits.
func NewFormat(id, known, codedBits int) Format {
	f := Format{Known: make([]complex128, known), signs: goldSigns(2*uint32(id)+2, codedBits)}
	signs := goldSigns(2*uint32(id)+1, 2*known)
	for i := range f.Known {
		f.Known[i] = point(signs[2*i], signs[2*i+1])
	}
	return f
}

// Blind returns the frame as one who ignores the known symbols sees it.
func (f Format) Blind() Format { return Format{signs: f.signs} }

// Symbols returns the frame's length.
func (f Format) Symbols() int { return len(f.Known) + len(f.signs)/2 }

// Modulate fills a frame's symbols, which have unit power.
func (f Format) Modulate(symbols []complex128, coded []uint8) {
	data := symbols[copy(symbols, f.Known):f.Symbols()]
	for i := range data {
		data[i] = point(f.signs[2*i]*(1-2*float32(coded[2*i])), f.signs[2*i+1]*(1-2*float32(coded[2*i+1])))
	}
}

// demap gives the coded bits' LLRs from unbiased estimates of a frame's symbols, after turning them.
func (f Format) demap(llr []float32, estimates []complex128, turn complex128, errorVariance float64) {
	turn *= complex(2*math.Sqrt2/errorVariance, 0)
	for i, estimate := range estimates[len(f.Known):f.Symbols()] {
		estimate *= turn
		llr[2*i], llr[2*i+1] = f.signs[2*i]*float32(real(estimate)), f.signs[2*i+1]*float32(imag(estimate))
	}
}

// expect gives the means of a frame's symbols from the coded bits' LLRs.
func (f Format) expect(means []complex128, llr []float32) {
	data := means[copy(means, f.Known):f.Symbols()]
	for i := range data {
		data[i] = point(f.signs[2*i]*softSign(llr[2*i]), f.signs[2*i+1]*softSign(llr[2*i+1]))
	}
}

func point(inPhase, quadrature float32) complex128 {
	return complex(float64(inPhase)/math.Sqrt2, float64(quadrature)/math.Sqrt2)
}

func nearest(estimate complex128) complex128 {
	return complex(math.Copysign(1/math.Sqrt2, real(estimate)), math.Copysign(1/math.Sqrt2, imag(estimate)))
}

// softSign is tanh(llr/2) to within 0.001, from a series for exp(|llr|).
func softSign(llr float32) float32 {
	const sure = 24
	x := math.Float32frombits(math.Float32bits(llr) &^ (1 << 31))
	if !(x < sure) {
		x = sure
	}
	root := 1 + x*(1./4+x*(1./32+x*(1./384+x*(1./6144))))
	root *= root
	return math.Float32frombits(math.Float32bits(1-2/(root*root+1)) | math.Float32bits(llr)&(1<<31))
}

// goldSigns is the pseudo-random sequence of 3GPP TS 38.211, 5.2.1, with 1 for a 0 and -1 for a 1.
func goldSigns(seed uint32, length int) []float32 {
	const skipped = 1600
	signs := make([]float32, length)
	first, second := uint32(1), seed
	for n := -skipped; n < length; n++ {
		if n >= 0 {
			signs[n] = 1 - 2*float32((first^second)&1)
		}
		first = first>>1 | (first^first>>3)&1<<30
		second = second>>1 | (second^second>>1^second>>2^second>>3)&1<<30
	}
	return signs
}
