package conv

import (
	"fmt"

	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/simd"
)

// MaxTurboConstraint is the longest constraint length of a turbo code's constituent.
const MaxTurboConstraint = 5

// turboGenerators have primitive feedback, as a turbo code needs. The second pair is LTE's.
var turboGenerators = [][2]uint{{0o7, 0o5}, {0o13, 0o15}, {0o23, 0o35}}

// Turbo is two recursive codes in parallel, with a decoder that also gives the LLRs of the coded bits.
//
// A codeword has, for each bit of the message, that bit and then the two parity bits.
// The first encoder's tail and the second's follow. Punctured to rate 1/2, even
// bits keep only the first parity, and odd bits only the second.
type Turbo struct {
	// Iterations is how often Decode runs each of the two decoders.
	Iterations int

	constituent *BCJR
	order       []int32
	codedBits   int
	// places holds where each bit of a constituent's codeword is sent, or -1.
	places [2][]int32
	// said is what the two decoders last said of each bit of their codewords.
	said  [2][]float32
	input []float32
	prior []float32 // by place
}

// NewTurbo returns the code whose second encoder reads the message's bits in that order.
func NewTurbo(constraint int, order []int32, punctured bool, iterations int) (*Turbo, error) {
	if constraint < MinConstraint || constraint > MaxTurboConstraint {
		return nil, fmt.Errorf("the constraint length is %d, and a turbo code's must be from %d to %d", constraint, MinConstraint, MaxTurboConstraint)
	}
	code := Code{constraint, turboGenerators[constraint-MinConstraint], true}
	t := &Turbo{Iterations: iterations, constituent: NewBCJR(code, len(order)), order: order}
	length := t.constituent.CodedBits()
	next := func() int32 { t.codedBits++; return int32(t.codedBits - 1) }
	for half := range t.places {
		t.places[half], t.said[half] = make([]int32, length), make([]float32, length)
	}
	for bit := range order {
		t.places[0][2*bit] = next()
		for half, places := range t.places {
			if places[2*bit+1] = -1; !punctured || bit%2 == half {
				places[2*bit+1] = next()
			}
		}
	}
	for bit, source := range order {
		t.places[1][2*bit] = t.places[0][2*source]
	}
	for _, places := range t.places {
		for i := 2 * len(order); i < length; i++ {
			places[i] = next()
		}
	}
	t.input, t.prior = make([]float32, length), make([]float32, t.codedBits)
	return t, nil
}

// CodedBits returns the length of a codeword.
func (t *Turbo) CodedBits() int { return t.codedBits }

// Encode appends a message's codeword.
func (t *Turbo) Encode(dst, message []uint8) []uint8 {
	codeword, permuted := make([]uint8, t.codedBits), make([]uint8, len(message))
	for bit, source := range t.order {
		permuted[bit] = message[source]
	}
	for half, input := range [][]uint8{message, permuted} {
		for i, bit := range t.constituent.Encode(nil, input) {
			if place := t.places[half][i]; place >= 0 {
				codeword[place] = bit
			}
		}
	}
	return append(dst, codeword...)
}

// Decode is as that of [BCJR], but iterates, and so is not exact.
func (t *Turbo) Decode(message, extrinsic, llr []float32) {
	clear(t.prior)
	for range t.Iterations {
		for half, places := range t.places {
			for i, place := range places {
				if t.input[i] = 0; place >= 0 {
					t.input[i] = llr[place] + t.prior[place]
				}
			}
			t.constituent.Decode(nil, t.said[half], t.input)
			for bit := range t.order {
				t.prior[places[2*bit]] = t.said[half][2*bit]
			}
		}
	}
	clear(extrinsic)
	for half, places := range t.places {
		for i, place := range places {
			if place >= 0 {
				extrinsic[place] += t.said[half][i]
			}
		}
	}
	for bit := range message {
		place := t.places[0][2*bit]
		message[bit] = bitcode.Limit(llr[place], simd.TrellisLimit) + extrinsic[place]
	}
}
