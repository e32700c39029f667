package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

// statistic sums up one step's correlations.
type statistic interface {
	add(sum []vector)
	end(out operand.Mem)
}

const tableBytes = 16 * complexRow

// form is how complex values are held: as two rows of floats, or as one row of
// 32-bit integers, 65536 times the imaginary part plus the real part.
type form struct {
	rows          int
	add, subtract func(...operand.Op)
	load          func(chip operand.Mem, part int) vector
}

func (g generator) floats() form {
	return form{2, build.VADDPS, build.VSUBPS, func(chip operand.Mem, part int) vector { return g.Load(chip.Offset(part * row)) }}
}

func (g generator) packed() form {
	return form{1, build.VPADDD, build.VPSUBD, func(chip operand.Mem, _ int) vector {
		re, im := g.Vector(), g.Vector()
		build.VCVTPS2DQ(chip, re)
		build.VCVTPS2DQ(chip.Offset(row), im)
		build.VPSLLD(operand.U8(16), im, im)
		return g.apply(build.VPADDD, re, im)
	}}
}

// slide takes that many steps in each pass over the sums. Stores are what
// limits it, and a pass loads and stores each sum once.
func (g generator) slide(name string, steps int, f form, newStatistic func() statistic) {
	g.Func(fmt.Sprint(name, steps), "func(sums *float32, q int, enter, leave *float32, passes int, patterns *uint32, position int, tables, out *float32)")
	sums, q, patterns, position := isa.Argument("sums"), isa.Argument("q"), isa.Argument("patterns"), isa.Argument("position")
	enter, leave, tables, out := isa.Argument("enter"), isa.Argument("leave"), isa.Argument("tables"), isa.Argument("out")
	isa.Repeat("passes", isa.Argument("passes"), func() {
		table, count := isa.Copy(tables), build.GP64()
		build.MOVQ(operand.U32(steps), count)
		isa.Repeat("tables", count, func() {
			g.signedSums(f, table, enter, leave)
			isa.Advance(tableBytes, table)
			isa.Advance(4*complexRow, enter, leave)
		})
		var stats []statistic
		for newStatistic != nil && len(stats) < steps {
			stats = append(stats, newStatistic())
		}
		sum, pattern := isa.Copy(sums), build.GP64()
		build.LEAQ(operand.Mem{Base: patterns, Index: position, Scale: 4}, pattern)
		isa.Repeat("shifts", isa.Copy(q), func() {
			var value []vector
			for part := range f.rows {
				value = append(value, g.Load(isa.At(sum, part*row)))
			}
			for step := range steps {
				entry := build.GP64()
				build.MOVL(isa.At(pattern, -16*step), entry.As32())
				for part := range value {
					f.add(operand.Mem{Base: tables, Index: entry, Scale: 1, Disp: step*tableBytes + part*row}, value[part], value[part])
				}
				if stats != nil {
					stats[step].add(value)
				}
			}
			for part := range value {
				build.VMOVUPS(value[part], isa.At(sum, part*row))
			}
			isa.Advance(f.rows*row, sum)
			isa.Advance(4, pattern)
		})
		for step, stat := range stats {
			stat.end(isa.At(out, step*statistics))
		}
		isa.Advance(steps*statistics, out)
		mask := build.GP64()
		build.LEAQ(isa.At(q, -1), mask)
		build.SUBQ(operand.U8(4*steps), position)
		build.ANDQ(mask, position)
	})
	g.Return()
}

// signedSums fills the table with the 16 sums of four chips under every choice of signs.
func (g generator) signedSums(f form, table, enter, leave reg.Register) {
	for part := range f.rows {
		var halves [2][4]vector // by the two sign bits of each pair of chips
		for half := range halves {
			var chips [2]vector
			for i := range chips {
				offset := (2*half + i) * complexRow
				chips[i] = g.apply(f.subtract, f.load(isa.At(enter, offset), part), f.load(isa.At(leave, offset), part))
			}
			both := g.apply(f.add, chips[0], chips[1])
			halves[half] = [4]vector{both, g.apply(f.subtract, chips[1], chips[0]), g.apply(f.subtract, chips[0], chips[1]), g.apply(f.subtract, g.Zero(), both)}
		}
		for signs := range 16 {
			build.VMOVUPS(g.apply(f.add, halves[0][signs&3], halves[1][signs>>2]), isa.At(table, signs*complexRow+part*row))
		}
	}
}

// These mirror the constants in internal/simd/lanes_slider.go.
const (
	mantissa   = 1 << 23
	weightBias = 32 * mantissa
	rounder    = 3 << 14
	maxScore   = 255
	maxPhasor  = 1 << 17
	maxWeight  = 1 << 63
	peakUnit   = 1024
	softKnee   = 24
	softSlope  = 0.25
)

// finishScore limits a score, which also replaces NaN, and rounds it so that sums of scores are exact.
func (g generator) finishScore(score vector, out operand.Mem) {
	build.VMINPS(g.constant(maxScore), score, score)
	magic := g.constant(rounder)
	build.VADDPS(magic, score, score)
	build.VSUBPS(magic, score, score)
	build.VMOVUPS(score, out)
}

type peak struct {
	generator
	largest vector
}

func (p peak) add(sum []vector) {
	build.VPMAXUD(p.apply(build.VPMADDWD, sum[0], sum[0]), p.largest, p.largest)
}

func (p peak) end(out operand.Mem) {
	build.VCVTDQ2PS(p.largest, p.largest)
	build.VSQRTPS(p.largest, p.largest)
	p.finishScore(p.apply(build.VMULPS, p.largest, p.constant(1.0/peakUnit)), out)
}

type soft struct {
	generator
	total vector
	mean  pair
}

func (s soft) add(sum []vector) {
	weight := s.constant(weightBias)
	for _, part := range sum {
		build.VFMADD231PS(part, part, weight)
	}
	build.VCVTTPS2DQ(weight, weight)
	build.VPMINUD(s.constant(maxWeight), weight, weight)
	build.VADDPS(weight, s.total, s.total)
	for i, part := range sum {
		build.VFMADD231PS(weight, part, s.mean[i])
	}
}

func (s soft) end(out operand.Mem) {
	inverse := s.apply(build.VDIVPS, s.constant(1), s.total)
	for part, mean := range s.mean {
		build.VMULPS(inverse, mean, mean)
		build.VMINPS(s.constant(maxPhasor), mean, mean)
		build.VMAXPS(s.constant(-maxPhasor), mean, mean)
		build.VMOVUPS(mean, out.Offset((1+part)*row))
	}
	build.VCVTDQ2PS(s.total, s.total)
	build.VSUBPS(s.constant(weightBias), s.total, s.total)
	build.VMULPS(s.constant(1.0/mantissa), s.total, s.total)
	build.VMAXPS(s.Zero(), s.total, s.total)
	build.VMINPS(s.constant(softKnee), s.total, s.total)
	excess := s.mean[0]
	build.VMULPS(excess, excess, excess)
	build.VFMADD231PS(s.mean[1], s.mean[1], excess)
	build.VSUBPS(s.constant(softKnee*mantissa), excess, excess)
	build.VMAXPS(s.Zero(), excess, excess)
	build.VFMADD231PS(s.constant(softSlope/mantissa), excess, s.total)
	s.finishScore(s.total, out)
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
