package frontend

import (
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/simd"
	"github.com/gr-undertone/undertone/internal/window"
)

const (
	// levelReach is how many blocks on each side set a block's level.
	levelReach = 7
	// alike is the ratio of powers within which blocks belong to one level.
	alike = 2.5
	// impulse is the power, over the level, above which a sample is blanked.
	// Gaussian noise passes it once in 22,000 samples.
	impulse = 10
)

// LevelLag is how many chips a Leveller must see past those that it emits.
const LevelLag = (levelReach + 1) * BlockChips

type blockPower struct{ mean, peak float64 }

// Leveller scales a signal to unit power and blanks impulses. It follows the
// median of the blocks around each one, so a step in gain, or the edge of a
// strong frame, does not leak into its neighbours.
type Leveller struct {
	block  int64
	powers window.Buffer[blockPower]
}

// NewLeveller takes the samples per chip.
func NewLeveller(rate int) *Leveller { return &Leveller{block: int64(BlockChips * rate)} }

// Reset starts at that sample, a multiple of the block, with silence before it.
func (l *Leveller) Reset(start int64) {
	l.powers.Reset(start/l.block - levelReach)
	clear(l.powers.Grow(levelReach))
}

// Level continues dst as far as src, read up to the sample end, allows.
func (l *Leveller) Level(dst, src *Samples, end int64) {
	for next := l.powers.End() * l.block; next+l.block <= end; next += l.block {
		l.powers.Grow(1)[0] = measure(src.Slice(next, next+l.block))
	}
	first, last := dst.End()/l.block, l.powers.End()-levelReach
	if last <= first {
		return
	}
	out := dst.Grow(int((last - first) * l.block))
	for index := first; index < last; index++ {
		around := (*[2*levelReach + 1]blockPower)(l.powers.Slice(index-levelReach, index+levelReach+1))
		scale(out[:l.block], src.Slice(index*l.block, (index+1)*l.block), around[levelReach], levelOf(around))
		out = out[l.block:]
	}
	l.powers.Discard(last - levelReach)
}

func measure(block []complex64) blockPower {
	if sum, peak := simd.Powers(block); sum > 1e-30 && sum <= math.MaxFloat32 {
		return blockPower{float64(sum) / float64(len(block)), float64(peak)}
	}
	var exact blockPower // squares outside the range of a float32
	for _, sample := range block {
		exact.mean += power(sample) / float64(len(block))
		exact.peak = max(exact.peak, power(sample))
	}
	return exact
}

// levelOf returns the mean power of the blocks that are like the median one.
func levelOf(around *[2*levelReach + 1]blockPower) float64 {
	var powers [len(around)]float64
	sum, lowest, highest := 0.0, ^uint64(0), uint64(0)
	for i, block := range around {
		powers[i] = block.mean
		sum += block.mean
		bits := math.Float64bits(block.mean) // in the order of the values, and free of branches
		lowest, highest = min(lowest, bits), max(highest, bits)
	}
	if math.Float64frombits(highest) <= alike*math.Float64frombits(lowest) {
		return sum / float64(len(powers))
	}
	slices.Sort(powers[:])
	median, count := powers[levelReach], 0.0
	sum = 0
	for _, power := range powers {
		if power <= alike*median && alike*power >= median {
			sum, count = sum+power, count+1
		}
	}
	return sum / count
}

func scale(dst, src []complex64, own blockPower, level float64) {
	if level < 1e-74 { // no float32 gain could lift it
		clear(dst)
		return
	}
	simd.ScaleSamples(dst, src, float32(1/math.Sqrt(level)))
	if own.peak <= impulse*level && own.mean <= alike*level {
		return
	}
	remaining := 0.0
	for i, sample := range dst {
		if power(sample) > impulse {
			dst[i] = 0
		}
		remaining += power(dst[i]) / float64(len(dst))
	}
	if remaining > alike {
		// A burst of noise: weigh it by the inverse of its power, as maximum likelihood does.
		simd.ScaleSamples(dst, dst, float32(1/remaining))
	}
}
