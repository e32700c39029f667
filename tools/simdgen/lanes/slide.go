package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

// statistic sums up one step's correlations. It keeps two sets of
// accumulators, so that each has time to finish an operation.
type statistic interface {
	begin()
	add(set int, sum pair)
	end(out reg.Register)
}

func (g generator) slide(name string, newStatistic func() statistic) {
	g.Func(name, "func(sums *float32, q int, enter, leave *float32, steps int, patterns *uint32, position int, table, out *float32)")
	sums, q, patterns, position := isa.Argument("sums"), isa.Argument("q"), isa.Argument("patterns"), isa.Argument("position")
	enter, leave, table, out := isa.Argument("enter"), isa.Argument("leave"), isa.Argument("table"), isa.Argument("out")
	isa.Repeat("steps", isa.Argument("steps"), func() {
		g.signedSums(table, enter, leave)
		var stat statistic
		if newStatistic != nil {
			stat = newStatistic()
			stat.begin()
		}
		sum, pattern, count := copyOf(sums), build.GP64(), copyOf(q)
		build.LEAQ(operand.Mem{Base: patterns, Index: position, Scale: 4}, pattern)
		build.SHRQ(operand.U8(2), count)
		isa.Repeat("shifts", count, func() {
			for i := range 4 {
				entry := build.GP64()
				build.MOVL(isa.At(pattern, 4*i), entry.As32())
				value := g.loadPair(isa.At(sum, i*complexRow))
				for part := range value {
					build.VADDPS(operand.Mem{Base: table, Index: entry, Scale: 1, Disp: part * row}, value[part], value[part])
				}
				storePair(value, isa.At(sum, i*complexRow))
				if stat != nil {
					stat.add(i%2, value)
				}
			}
			isa.Advance(4*complexRow, sum)
			isa.Advance(16, pattern)
		})
		if stat != nil {
			stat.end(out)
			isa.Advance(statistics, out)
		}
		isa.Advance(4*complexRow, enter, leave)
		mask := build.GP64()
		build.LEAQ(isa.At(q, -1), mask)
		build.SUBQ(operand.U8(4), position)
		build.ANDQ(mask, position)
	})
	g.Return()
}

// signedSums fills the table with the 16 sums of four chips under every choice of signs.
func (g generator) signedSums(table, enter, leave reg.Register) {
	for part := range 2 {
		var halves [2][4]vector // by the two sign bits of each pair of chips
		for half := range halves {
			var chips [2]vector
			for i := range chips {
				offset := (2*half+i)*complexRow + part*row
				chips[i] = g.apply(build.VSUBPS, g.Load(isa.At(enter, offset)), isa.At(leave, offset))
			}
			both := g.apply(build.VADDPS, chips[0], chips[1])
			halves[half] = [4]vector{
				both, g.apply(build.VSUBPS, chips[1], chips[0]),
				g.apply(build.VSUBPS, chips[0], chips[1]), g.apply(build.VSUBPS, g.Zero(), both),
			}
		}
		for signs := range 16 {
			build.VMOVUPS(g.apply(build.VADDPS, halves[0][signs&3], halves[1][signs>>2]), isa.At(table, signs*complexRow+part*row))
		}
	}
}

// These mirror the constants in internal/simd/lanes.go.
const (
	mantissa   = 1 << 23
	weightBias = 32 * mantissa
	rounder    = 3 << 14
	maxScore   = 255
	maxPhasor  = 1 << 17
)

// finishScore limits a score, which also replaces NaN, and rounds it so that sums of scores are exact.
func (g generator) finishScore(score vector, out reg.Register) {
	build.VMINPS(g.constant(maxScore), score, score)
	magic := g.constant(rounder)
	build.VADDPS(magic, score, score)
	build.VSUBPS(magic, score, score)
	build.VMOVUPS(score, isa.At(out, 0))
}

type peak struct {
	generator
	largest [2]vector
}

func (p *peak) begin() { p.largest = [2]vector{p.Zero(), p.Zero()} }

func (p *peak) add(set int, sum pair) {
	build.VMULPS(sum[0], sum[0], sum[0])
	build.VFMADD231PS(sum[1], sum[1], sum[0])
	build.VMAXPS(sum[0], p.largest[set], p.largest[set])
}

func (p *peak) end(out reg.Register) {
	score := p.apply(build.VMAXPS, p.largest[0], p.largest[1])
	build.VMULPS(p.constant(1.0/mantissa), score, score)
	build.VSQRTPS(score, score)
	p.finishScore(score, out)
}

type soft struct {
	generator
	bias    vector
	weights [2]vector
	means   [2]pair
}

func (s *soft) begin() {
	s.bias = s.constant(weightBias)
	s.weights = [2]vector{s.Zero(), s.Zero()}
	s.means = [2]pair{s.zeroPair(), s.zeroPair()}
}

func (s *soft) add(set int, sum pair) {
	weight := s.Vector()
	build.VMOVAPS(s.bias, weight)
	for _, part := range sum {
		build.VFMADD231PS(part, part, weight)
	}
	build.VCVTTPS2DQ(weight, weight)
	build.VADDPS(weight, s.weights[set], s.weights[set])
	for i, part := range sum {
		build.VFMADD231PS(weight, part, s.means[set][i])
	}
}

func (s *soft) end(out reg.Register) {
	total := s.apply(build.VADDPS, s.weights[0], s.weights[1])
	inverse := s.apply(build.VDIVPS, s.constant(1), total)
	for part := range 2 {
		mean := s.apply(build.VADDPS, s.means[0][part], s.means[1][part])
		build.VMULPS(inverse, mean, mean)
		build.VMINPS(s.constant(maxPhasor), mean, mean)
		build.VMAXPS(s.constant(-maxPhasor), mean, mean)
		build.VMOVUPS(mean, isa.At(out, (1+part)*row))
	}
	build.VCVTDQ2PS(total, total)
	build.VSUBPS(s.bias, total, total)
	build.VMULPS(s.constant(1.0/mantissa), total, total)
	build.VMAXPS(s.Zero(), total, total)
	s.finishScore(total, out)
}

func (g generator) accumulate() {
	g.Func("accumulate", "func(totals *float32, count int, enter, leave, largest *float32)")
	totals, enter, leave := isa.Argument("totals"), isa.Argument("enter"), isa.Argument("leave")
	largest := g.constant(-math.MaxFloat32)
	isa.Repeat("rows", isa.Argument("count"), func() {
		total := g.apply(build.VSUBPS, g.Load(isa.At(enter, 0)), isa.At(leave, 0))
		build.VADDPS(isa.At(totals, 0), total, total)
		build.VMOVUPS(total, isa.At(totals, 0))
		build.VMAXPS(total, largest, largest)
		isa.Advance(row, totals)
		isa.Advance(statistics, enter, leave)
	})
	build.VMOVUPS(largest, isa.At(isa.Argument("largest"), 0))
	g.Return()
}
