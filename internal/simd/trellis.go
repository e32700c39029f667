package simd

import (
	"math"
	"unsafe"
)

// TrellisLimit is the most that a Trellis makes of an LLR.
const TrellisLimit = 30

// The recursions work on probabilities, scaled so that a step's states sum to
// about stateTotal. The scale comes from the step before the last, so that no step
// waits for a sum. No state falls below stateFloor, which keeps every product
// a normal float32, and makes results level off near ln(2^70) = 48.
const stateTotal, stateFloor = 0x1p55, 0x1p-15

// Trellis runs the BCJR algorithm on a shift register whose branches each send two bits.
type Trellis struct {
	level  Level
	memory int
	// states is at least a vector's worth: a short register gets stages that no output taps.
	states int
	labels []uint8 // by register
	// For each vector of states, groups has 16 rows: the labels of the two branches
	// that arrive, those of the two that leave, and for each that arrives six masks,
	// which are 1 where a bit of the label is 0 (three) and where it is 1 (three).
	groups []uint32
	// shuffles has three rows of lane numbers: each twice, the even ones and the odd ones. For
	// vectors of branch metrics, two more name the lanes of the two LLRs, and two hold their signs.
	shuffles []uint32

	steps                                        int
	llr, weights, forward, backward, zeros, ones []float32
}

// NewTrellis prepares for blocks of that many steps, which begin and end with a register of zeros.
// label gives a branch's three bits from its memory+1 register bits, the newest lowest.
// Bits 0 and 1 are the two that are sent, and bit 2 is any other whose LLR is wanted.
func NewTrellis(memory, steps int, label func(register uint) uint8) *Trellis {
	lanes := [...]int{Portable: 1, AVX2: 8, AVX512: 16}[level]
	t := &Trellis{level: level, memory: memory, states: max(1<<memory, lanes), steps: steps}
	for register := range uint(2 * t.states) {
		t.labels = append(t.labels, label(register%(2<<memory)))
	}
	t.groups, t.shuffles = alignedWords[uint32](16*t.states), alignedWords[uint32](7*lanes)
	for state := range t.states {
		column := t.groups[state/lanes*16*lanes+state%lanes:]
		for branch := range 2 {
			arriving := t.labels[state+branch*t.states]
			column[branch*lanes], column[(2+branch)*lanes] = uint32(arriving), uint32(t.labels[2*state+branch])
			for bit := range 3 {
				column[(4+6*branch+3*int(arriving>>bit&1)+bit)*lanes] = math.Float32bits(1)
			}
		}
	}
	for lane := range lanes {
		t.shuffles[lane], t.shuffles[lanes+lane], t.shuffles[2*lanes+lane] = uint32(lane/2), uint32(2*lane), uint32(2*lane+1)
		for bit := range 2 {
			t.shuffles[(3+bit)*lanes+lane], t.shuffles[(5+bit)*lanes+lane] = uint32(lane/4*2+bit), uint32(lane>>bit)<<31
		}
	}
	padded := (steps + 3) / 4 * 4
	t.llr, t.weights = alignedWords[float32](2*padded), alignedWords[float32](4*padded)
	t.zeros, t.ones = alignedWords[float32](4*steps), alignedWords[float32](4*steps)
	t.forward, t.backward = alignedWords[float32]((steps+1)*t.states), alignedWords[float32]((steps+1)*t.states)
	for state := range t.states {
		t.forward[state], t.backward[steps*t.states+state] = stateFloor, stateFloor
		if state%(1<<memory) == 0 {
			t.backward[steps*t.states+state] = stateTotal
		}
	}
	t.forward[0] = stateTotal
	return t
}

// alignedWords starts on a cache line, since a load that straddles two cannot take a recent store's value.
func alignedWords[T float32 | uint32](count int) []T {
	words := make([]T, count+Lanes)
	return words[-uintptr(unsafe.Pointer(&words[0]))%64/4:][:count]
}

// Decode takes an LLR, ln(P0/P1), for each bit that is sent; NaN counts as 0. It stores what
// the other bits say of each of those, and the LLR of the label's bit 2 for as many steps as fit in third.
func (t *Trellis) Decode(third, extrinsic, llr []float32) {
	if len(llr) != 2*t.steps || len(extrinsic) != len(llr) || len(third) > t.steps || t.steps == 0 {
		panic("simd: the trellis has another length")
	}
	copy(t.llr, llr)
	if t.level == Portable {
		t.metricsPortable()
		Exponentials(t.weights)
		t.sweepPortable()
		t.weighPortable()
	} else {
		metrics, sweep, weigh, lanes := trellisMetricsAVX2, trellisSweepAVX2, trellisWeighAVX2, 8
		if t.level == AVX512 {
			metrics, sweep, weigh, lanes = trellisMetricsAVX512, trellisSweepAVX512, trellisWeighAVX512, 16
		}
		metrics(&t.weights[0], &t.llr[0], &t.shuffles[0], len(t.weights)/lanes, TrellisLimit)
		Exponentials(t.weights)
		sweep(&t.forward[0], &t.backward[t.steps*t.states], &t.weights[0], &t.weights[4*t.steps-4], &t.groups[0], &t.shuffles[0], 4*t.states, t.steps, stateTotal, stateFloor)
		weigh(&t.zeros[0], &t.ones[0], &t.forward[0], &t.backward[t.states], &t.weights[0], &t.groups[0], &t.shuffles[0], 4*t.states, t.steps)
	}
	LogRatios(t.zeros, t.zeros, t.ones)
	posteriors := unsafe.Slice((*[4]float32)(t.zeros), t.steps)
	given, said := unsafe.Slice((*[2]float32)(t.llr), len(posteriors)), unsafe.Slice((*[2]float32)(extrinsic), len(posteriors))
	for step := range posteriors {
		said[step][0], said[step][1] = posteriors[step][0]-given[step][0], posteriors[step][1]-given[step][1]
		if step < len(third) {
			third[step] = posteriors[step][2]
		}
	}
}

func (t *Trellis) metricsPortable() {
	for i, llr := range t.llr {
		if llr != llr {
			llr = 0
		}
		t.llr[i] = max(-TrellisLimit, min(llr, TrellisLimit))
	}
	for step := range t.steps {
		// Of a bit's two costs, the likelier value's is 0.
		first, second, weights := t.llr[2*step], t.llr[2*step+1], t.weights[4*step:][:4]
		firstZero, secondZero := min(first, 0), min(second, 0)
		firstOne, secondOne := firstZero-first, secondZero-second
		weights[0], weights[1], weights[2], weights[3] = firstZero+secondZero, firstOne+secondZero, firstZero+secondOne, firstOne+secondOne
	}
}

func (t *Trellis) row(of []float32, step int) []float32 { return of[step*t.states:][:t.states] }

func (t *Trellis) sweepPortable() {
	var forwardScale, backwardScale, forwardShortfall, backwardShortfall float32 = 1, 1, 1, 1
	for early := range t.steps {
		late := t.steps - 1 - early
		before, forward, earlyWeights := t.row(t.forward, early), t.row(t.forward, early+1), (*[4]float32)(t.weights[4*early:])
		after, backward, lateWeights := t.row(t.backward, late+1), t.row(t.backward, late), (*[4]float32)(t.weights[4*late:])
		var forwardSum, backwardSum float32
		for state := range forward {
			high, next := state+t.states, 2*state&(t.states-1)
			forward[state] = (before[state>>1]*earlyWeights[t.labels[state]&3]+before[high>>1]*earlyWeights[t.labels[high]&3])*forwardScale + stateFloor
			backward[state] = (after[next]*lateWeights[t.labels[2*state]&3]+after[next+1]*lateWeights[t.labels[2*state+1]&3])*backwardScale + stateFloor
			forwardSum, backwardSum = forwardSum+forward[state], backwardSum+backward[state]
		}
		forwardScale, backwardScale = forwardShortfall/forwardScale, backwardShortfall/backwardScale
		forwardShortfall, backwardShortfall = stateTotal/forwardSum, stateTotal/backwardSum
	}
}

func (t *Trellis) weighPortable() {
	for step := range t.steps {
		before, after := t.row(t.forward, step), t.row(t.backward, step+1)
		var p [8]float32
		for register, label := range t.labels {
			p[label&7] += before[register>>1] * after[register&(t.states-1)]
		}
		for label := range p {
			p[label] *= t.weights[4*step+label&3]
		}
		zeros, ones := t.zeros[4*step:][:4], t.ones[4*step:][:4]
		zeros[0], ones[0] = p[0]+p[2]+p[4]+p[6], p[1]+p[3]+p[5]+p[7]
		zeros[1], ones[1] = p[0]+p[1]+p[4]+p[5], p[2]+p[3]+p[6]+p[7]
		zeros[2], ones[2] = p[0]+p[1]+p[2]+p[3], p[4]+p[5]+p[6]+p[7]
		zeros[3], ones[3] = 1, 1
	}
}
