package frontend

import (
	"math"

	"github.com/gr-undertone/undertone/internal/dsp/pulse"
	"github.com/gr-undertone/undertone/internal/parallel"
	"github.com/gr-undertone/undertone/internal/simd"
)

const (
	// pulseReach is how many chips the filter spans on each side.
	pulseReach = 5
	// phasesPerChip is the timing resolution at rates that are not even.
	phasesPerChip = 256
	fixedOne      = 1 << 32
	// filterJob is the number of outputs worth a goroutine.
	filterJob = 1 << 15
)

// matchedFilter filters with the pulse and resamples to 2 samples per chip in one pass.
type matchedFilter struct {
	bank     *simd.Polyphase
	reach    int
	rounding uint64
	step     uint64
	workers  int
	// pending is input that outputs still need; the next starts at position in it.
	pending  []complex64
	position uint64
}

func newMatchedFilter(config Config) *matchedFilter {
	sps := config.SamplesPerChip
	m := &matchedFilter{reach: int(math.Ceil(pulseReach * sps)), step: uint64(math.Round(sps / 2 * fixedOne)), workers: config.Workers}
	phases := 1
	if m.step%fixedOne != 0 {
		phases = int(math.Ceil(phasesPerChip / sps))
	}
	m.rounding = fixedOne / uint64(2*phases)
	m.bank = simd.NewPolyphase(2*m.reach, phases, func(index, phase int) float64 {
		samples := float64(index-m.reach+1) - float64(phase)/float64(phases)
		return pulse.RootRaisedCosine(samples/sps, config.RollOff) / math.Sqrt(sps)
	})
	return m
}

func (m *matchedFilter) reset() {
	m.pending, m.position = append(m.pending[:0], make([]complex64, m.reach-1)...), m.rounding
}

// filter reads samples in place; only the seam with the last call is copied.
func (m *matchedFilter) filter(dst *Samples, samples []complex64) {
	if len(samples) <= m.bank.Length {
		m.pending = append(m.pending, samples...)
		m.keepTail(m.run(dst, m.pending))
		return
	}
	seam := uint64(len(m.pending)) * fixedOne
	m.pending = append(m.pending, samples[:m.bank.Length]...)
	m.run(dst, m.pending)
	m.position -= seam
	m.keepTail(m.run(dst, samples))
}

// run makes every output that src allows, and returns src.
func (m *matchedFilter) run(dst *Samples, src []complex64) []complex64 {
	end := uint64(max(len(src)-m.bank.Length+1, 0)) * fixedOne
	if m.position >= end {
		return src
	}
	out := dst.Grow(int((end - m.position + m.step - 1) / m.step))
	parallel.For(m.workers, (len(out)+filterJob-1)/filterJob, func(_, job int) {
		first := job * filterJob
		m.bank.Filter(out[first:min(first+filterJob, len(out))], src, m.position+uint64(first)*m.step, m.step)
	})
	m.position += uint64(len(out)) * m.step
	return src
}

func (m *matchedFilter) keepTail(src []complex64) {
	m.pending = append(m.pending[:0], src[m.position/fixedOne:]...)
	m.position %= fixedOne
}
