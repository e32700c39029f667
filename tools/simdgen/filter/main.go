// Command filter generates the kernels for streams of complex samples.
// internal/simd/filter.go says what each computes.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

func main() {
	for _, set := range isa.Sets {
		polyphase(set)
		powers(set)
		scale(set)
	}
	build.Generate()
}

// groupBytes is the size of the 16 samples that one turn of a loop takes.
const groupBytes = 128

func polyphase(s isa.Set) {
	s.Func("polyphase", "func(dst *complex64, count int, src *complex64, position, step uint64, taps *float32, groups, phases int)")
	dst, src, position, step := isa.Argument("dst"), isa.Argument("src"), isa.Argument("position"), isa.Argument("step")
	taps, groups, phases := isa.Argument("taps"), isa.Argument("groups"), isa.Argument("phases")
	isa.Repeat("outputs", isa.Argument("count"), func() {
		sample, tap, left := build.GP64(), build.GP64(), build.GP64()
		build.MOVQ(position, sample)
		build.MOVL(sample.As32(), tap.As32())
		build.SHRQ(operand.U8(32), sample)
		build.LEAQ(operand.Mem{Base: src, Index: sample, Scale: 8}, sample)
		build.IMULQ(phases, tap)
		build.SHRQ(operand.U8(32), tap)
		build.IMULQ(groups, tap)
		build.SHLQ(operand.U8(7), tap)
		build.ADDQ(taps, tap)
		build.MOVQ(groups, left)
		even, odd := s.Zero(), s.Zero()
		isa.Repeat("taps", left, func() {
			for offset := 0; offset < groupBytes; offset += s.Bytes {
				build.VFMADD231PS(isa.At(sample, offset), s.Load(isa.At(tap, offset)), even)
				even, odd = odd, even
			}
			isa.Advance(groupBytes, sample, tap)
		})
		build.VADDPS(odd, even, even)
		build.VMOVSD(s.Reduce(build.VADDPS, even, 2), isa.At(dst, 0))
		isa.Advance(8, dst)
		build.ADDQ(step, position)
	})
	s.Return()
}

func powers(s isa.Set) {
	s.Func("powers", "func(src *complex64, groups int) (sum, peak float32)")
	src, sum, peak := isa.Argument("src"), s.Zero(), s.Zero()
	isa.Repeat("groups", isa.Argument("groups"), func() {
		for offset := 0; offset < groupBytes; offset += 2 * s.Bytes {
			first, second := s.Load(isa.At(src, offset)), s.Load(isa.At(src, offset+s.Bytes))
			re, im := s.Vector(), s.Vector()
			build.VSHUFPS(operand.U8(0x88), second, first, re)
			build.VSHUFPS(operand.U8(0xdd), second, first, im)
			build.VMULPS(re, re, re)
			build.VFMADD231PS(im, im, re)
			build.VADDPS(re, sum, sum)
			build.VMAXPS(re, peak, peak)
		}
		isa.Advance(groupBytes, src)
	})
	build.Store(s.Reduce(build.VADDPS, sum, 1), build.Return("sum"))
	build.Store(s.Reduce(build.VMAXPS, peak, 1), build.Return("peak"))
	s.Return()
}

func scale(s isa.Set) {
	s.Func("scaleSamples", "func(dst, src *complex64, groups int, gain float32)")
	dst, src, gain := isa.Argument("dst"), isa.Argument("src"), s.Broadcast(isa.Address("gain"))
	isa.Repeat("groups", isa.Argument("groups"), func() {
		for offset := 0; offset < groupBytes; offset += s.Bytes {
			product := s.Vector()
			build.VMULPS(isa.At(src, offset), gain, product)
			build.VMOVUPS(product, isa.At(dst, offset))
		}
		isa.Advance(groupBytes, dst, src)
	})
	s.Return()
}
