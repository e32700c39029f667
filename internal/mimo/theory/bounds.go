package theory

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/gr-undertone/undertone/internal/fec/conv"
	"github.com/gr-undertone/undertone/internal/mimo"
)

// PairwiseError is the chance of mistaking two QPSK codewords, where the symbols that differ in one
// bit fade over singles branches in all, and those that differ in two over doubles (equation 4.38).
func PairwiseError(singles, doubles int, snr float64) float64 {
	return quad.Fixed(func(angle float64) float64 {
		sine := math.Pow(math.Sin(angle), 2)
		return math.Pow(sine/(sine+snr/2), float64(singles)) * math.Pow(sine/(sine+snr), float64(doubles))
	}, 0, math.Pi/2, 64, nil, 0) / math.Pi
}

// SIMOBound is the union bound on the bit error rate of a terminated block whose steps
// are QPSK symbols, each fading afresh over that many branches (equation 4.40).
func SIMOBound(terms []conv.Term, messageBits, branches int, snr float64) (bound float64) {
	weights := map[[2]int]float64{}
	for _, term := range terms {
		shape := [2]int{term.Singles, term.Doubles}
		if _, known := weights[shape]; !known {
			weights[shape] = PairwiseError(term.Singles*branches, term.Doubles*branches, snr)
		}
		bound += float64(term.BitErrors) * term.Count * weights[shape]
	}
	return bound / float64(messageBits)
}

// MMSEOutage is the CDF of a stream's SINR after an MMSE filter, in Rayleigh fading
// at that SNR per stream and antenna (equations 5.22 and 5.23).
func MMSEOutage(streams, antennas int, snr, sinr float64) (outage float64) {
	// Regrouped so that nothing cancels: each other stream costs an antenna with the chance sinr/(1+sinr).
	costs := sinr / (1 + sinr)
	for lost := range streams {
		chance := float64(combin.Binomial(streams-1, lost)) * math.Pow(costs, float64(lost)) * math.Pow(1/(1+sinr), float64(streams-1-lost))
		if lost < antennas {
			chance *= mathext.GammaIncReg(float64(antennas-lost), sinr/snr)
		}
		outage += chance
	}
	return outage
}

// MIMOBound is the union bound on the bit error rate of one pass of MMSE detection and decoding, with
// interleaved bits and fresh fading for each item (equations 5.24, 5.26 and 5.38). The spectrum is conv.Code's.
func MIMOBound(freeDistance int, bitErrors []float64, modulation mimo.Modulation, streams, antennas int, snr float64) (bound float64) {
	type neighbour struct{ share, distance float64 }
	neighbours := map[mimo.Modulation][]neighbour{mimo.QPSK: {{1, 2}}, mimo.QAM16: {{0.75, 0.4}, {0.25, 1.6}}}[modulation]
	const nodes = 32
	for k := range nodes / 2 {
		cosine, generating := math.Cos(float64(2*k+1)*math.Pi/(2*nodes)), 0.0
		for _, n := range neighbours {
			t := n.distance / (4 * cosine * cosine)
			generating += n.share * integrate(float64(40+3*antennas), 0.2, func(x float64) float64 {
				return math.Exp(-x) * MMSEOutage(streams, antennas, snr, x/t)
			})
		}
		for i, errors := range bitErrors {
			bound += errors * math.Pow(generating, float64(freeDistance+i)) / nodes
		}
	}
	return bound
}
