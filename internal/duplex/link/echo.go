package link

import (
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

const (
	// memorySegments is how long a steady echo is averaged over.
	memorySegments = 64
	// The memory is cut while it leaves changeRatio times what the newest segment's own fit does, beyond that fit's luck.
	changeRatio = 1.15
	cuts        = 4
	// echoRidge, over the reference's energy, holds down the taps that an oversampled reference leaves free.
	echoRidge = 1e-9
)

// equations are those of a least-squares fit. Only the lower triangle of gram is kept.
type equations struct {
	gram  linalg.Matrix
	cross []complex128
}

func newEquations(size int) equations {
	return equations{linalg.New(size, size), make([]complex128, size)}
}

func (e equations) scale(factor float64) {
	cmplxs.ScaleReal(factor, e.gram.Data)
	cmplxs.ScaleReal(factor, e.cross)
}

func (e equations) add(factor complex128, other equations) {
	simd.AddScaled128(e.gram.Data, factor, other.gram.Data)
	simd.AddScaled128(e.cross, factor, other.cross)
}

// echoFit cancels the echo well enough to find frames under it. Unlike rls-sic it fits each
// segment before it cancels it, so a frame is not lost when the echo starts or jumps.
type echoFit struct {
	// Tap k weighs the reference from first+k samples earlier. The last weight is DC.
	first, taps     int
	weights         []complex128
	segment, memory equations
	solver          *linalg.Cholesky
	loading         []float64
	ones            []complex128
}

func newEchoFit(taps, segmentLength int) *echoFit {
	f := &echoFit{
		taps: taps, weights: make([]complex128, taps+1), segment: newEquations(taps + 1), memory: newEquations(taps + 1),
		solver: linalg.NewCholesky(taps + 1), loading: make([]float64, taps+1), ones: make([]complex128, segmentLength),
	}
	cmplxs.AddConst(1, f.ones)
	return f
}

// place forgets the echo, and puts the taps around a delay.
func (f *echoFit) place(delay int) {
	f.first = delay - f.taps/3
	f.memory.scale(0)
	clear(f.weights)
}

// row returns the reference as a tap adds it to the samples from start on.
func (f *echoFit) row(sent *tape, tap int, start int64, count int) []complex128 {
	return sent.run(start-int64(f.first+tap), count)
}

// learn refits on one more segment. Without a reference it fits DC alone.
func (f *echoFit) learn(heard []complex128, sent *tape, start int64) {
	f.correlate(heard, sent, start)
	total := real(simd.DotConj128(heard, heard))
	f.solve(f.segment)
	luck := 1 - float64(f.taps)/float64(len(heard))
	allowed := max(total-real(simd.DotConj128(f.segment.cross, f.weights)), 1e-10*total) * changeRatio / luck
	f.memory.scale(1 - 1.0/memorySegments)
	f.memory.add(1, f.segment)
	f.solve(f.memory)
	for cut := 0; cut < cuts && f.misfit(total) > allowed; cut++ {
		kept := 1.0 / 8
		if cut == cuts-1 {
			kept = 0
		}
		f.memory.scale(kept)
		f.memory.add(complex(1-kept, 0), f.segment)
		f.solve(f.memory)
	}
}

func (f *echoFit) correlate(heard []complex128, sent *tape, start int64) {
	gram, count := f.segment.gram, len(heard)
	f.segment.scale(0)
	gram.Set(f.taps, f.taps, complex(float64(count), 0))
	f.segment.cross[f.taps] = simd.DotConj128(f.ones[:count], heard)
	if sent == nil {
		return
	}
	// Tap k's row is this from taps-1-k on.
	all := f.row(sent, f.taps-1, start, count+f.taps-1)
	for i := range f.taps {
		at := f.taps - 1 - i
		row := all[at:][:count]
		f.segment.cross[i] = simd.DotConj128(row, heard)
		gram.Set(f.taps, i, simd.DotConj128(f.ones[:count], row))
		gram.Set(i, 0, simd.DotConj128(row, all[f.taps-1:]))
		// One tap on, a pair of rows gains a product at the start and loses one at the end.
		for j := 1; j <= i; j++ {
			other := f.taps - 1 - j
			gram.Set(i, j, gram.At(i-1, j-1)+cmplx.Conj(all[at])*all[other]-cmplx.Conj(all[at+count])*all[other+count])
		}
	}
}

func (f *echoFit) solve(e equations) {
	energy := 1e-200
	for tap := range f.taps {
		energy = max(energy, real(e.gram.At(tap, tap)))
	}
	for tap := range f.taps {
		f.loading[tap] = echoRidge * energy
	}
	f.loading[f.taps] = echoRidge
	if copy(f.weights, e.cross); f.solver.Factor(e.gram, f.loading) {
		f.solver.Solve(f.weights)
	} else {
		clear(f.weights)
	}
}

// misfit is the energy that the weights leave of the newest segment, whose own is total.
func (f *echoFit) misfit(total float64) float64 {
	total -= 2 * real(simd.DotConj128(f.segment.cross, f.weights))
	for i, weight := range f.weights {
		row := f.segment.gram.Row(i)
		total += real(row[i]) * linalg.Power(weight)
		for j, entry := range row[:i] {
			total += 2 * real(cmplx.Conj(weight)*entry*f.weights[j])
		}
	}
	return total
}

// subtract takes the echo out of the samples from start on.
func (f *echoFit) subtract(dst []complex128, sent *tape, start int64) {
	cmplxs.AddConst(-f.weights[f.taps], dst)
	for tap := 0; tap < f.taps && sent != nil; tap++ {
		simd.AddScaled128(dst, -f.weights[tap], f.row(sent, tap, start, len(dst)))
	}
}

// strongest returns the first of that many neighbouring taps that see the most of the echo.
func (f *echoFit) strongest(count int) (first int) {
	most := 0.0
	for tap := 0; tap+count <= f.taps; tap++ {
		if energy := linalg.Energy(f.memory.cross[tap:][:count]); energy > most {
			first, most = tap, energy
		}
	}
	return first
}
