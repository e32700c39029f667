// Command fec generates the kernels of the NB-LDPC decoders. All but those in loops.go are for GF(64).
package main

import (
	"encoding/binary"
	"math"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gr-undertone/undertone/tools/simdgen/isa"
)

// q is the number of values in a message.
const q = 64

// kernel writes the code for one instruction set.
type kernel struct{ isa.Set }

// message is a message in registers.
type message []reg.VecVirtual

func main() {
	ConstraintExpr("amd64")
	for _, set := range isa.Sets {
		k := kernel{set}
		k.likelihoods()
		k.costs()
		k.permuteFloats()
		k.sumProduct()
		k.permuteBytes()
		k.convolve("minConvolve", VPADDUSB)
		k.convolve("minMaxConvolve", VPMAXUB)
		k.minSumReply()
		k.likelihoodsLoop()
		k.hadamardLoop()
		k.scaleLoop()
		k.multiplyLoop()
		k.deliverLoop()
		k.gatherLoop()
	}
	kernel{isa.Sets[1]}.sumProductInRegisters(3)
	kernel{isa.Sets[1]}.sumProductInRegisters(4)
	Generate()
}

var tables = map[string]operand.Mem{}

// table declares, once, a constant of count 32-bit words.
func table(name string, count int, word func(i int) uint32) operand.Mem {
	if address, declared := tables[name]; declared {
		return address
	}
	tables[name] = GLOBL("fec"+name, RODATA|NOPTR)
	for i := 0; i < count; i += 2 {
		DATA(4*i, operand.U64(uint64(word(i))|uint64(word(i+1))<<32))
	}
	return tables[name]
}

// splat is a whole vector of one word.
func splat(name string, word uint32) operand.Mem {
	return table(name, 16, func(int) uint32 { return word })
}

func splatFloat(name string, value float64) operand.Mem {
	return splat(name, math.Float32bits(float32(value)))
}

func byteTable(name string, count int, octet func(i int) int) operand.Mem {
	return table(name, count/4, func(i int) uint32 {
		return binary.LittleEndian.Uint32([]byte{byte(octet(4 * i)), byte(octet(4*i + 1)), byte(octet(4*i + 2)), byte(octet(4*i + 3))})
	})
}

// loadPointer returns the pointer that is stored at an address.
func loadPointer(address operand.Mem) operand.Mem {
	pointer := GP64()
	MOVQ(address, pointer)
	return isa.At(pointer, 0)
}

func argument(name string) operand.Mem { return isa.At(isa.Argument(name), 0) }

func (k kernel) load(from operand.Mem, bytes int) (m message) {
	for at := 0; at < bytes; at += k.Bytes {
		m = append(m, k.Load(from.Offset(at)))
	}
	return m
}

func (k kernel) store(m message, to operand.Mem) {
	for i, vector := range m {
		VMOVUPS(vector, to.Offset(i*k.Bytes))
	}
}

// binaryOp is an instruction with two sources and a destination.
type binaryOp = func(...operand.Op)

// apply combines m, in place, with the message at an address.
func (k kernel) apply(op func(...operand.Op), with operand.Mem, m message) {
	for i, vector := range m {
		op(with.Offset(i*k.Bytes), vector, vector)
	}
}

// fold combines all of m, which it leaves as it is, down to 16 bytes.
func (k kernel) fold(op binaryOp, m message) reg.Register {
	folded := m[0]
	for _, vector := range m[1:] {
		next := k.Vector()
		op(vector, folded, next)
		folded = next
	}
	quarter := XMM()
	if k.Wide() {
		half := YMM()
		VEXTRACTF64X4(operand.U8(1), folded, half)
		op(folded.AsY(), half, half)
		VEXTRACTF32X4(operand.U8(1), half, quarter)
		folded = half
	} else {
		VEXTRACTF128(operand.U8(1), folded, quarter)
	}
	op(folded.AsX(), quarter, quarter)
	return quarter
}

// foldWords combines all of m's 32-bit words into the first of a new register.
func (k kernel) foldWords(op binaryOp, m message) reg.Register {
	folded, swapped := k.fold(op, m), XMM()
	for _, order := range []operand.U8{0b01001110, 0b10110001} {
		VPERMILPS(order, folded, swapped)
		op(swapped, folded, folded)
	}
	return folded
}
