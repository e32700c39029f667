// Package isa lets one generator write a kernel for both AVX2 and AVX-512.
package isa

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Set is an instruction set.
type Set struct {
	// Name ends the names of its kernels.
	Name string
	// Bytes is the size of a vector.
	Bytes int
}

// Sets lists the instruction sets that every kernel is generated for.
var Sets = []Set{{"AVX2", 32}, {"AVX512", 64}}

// Wide reports whether the set is AVX-512.
func (s Set) Wide() bool { return s.Bytes == 64 }

// Floats returns the number of float32 lanes.
func (s Set) Floats() int { return s.Bytes / 4 }

// Func starts the kernel name+Name with a Go signature.
func (s Set) Func(name, signature string) {
	build.TEXT(name+s.Name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

// Return ends a kernel.
func (s Set) Return() {
	build.VZEROUPPER()
	build.RET()
}

// Vector returns a new register.
func (s Set) Vector() reg.VecVirtual {
	if s.Wide() {
		return build.ZMM()
	}
	return build.YMM()
}

// Zero returns a new register of zeros.
func (s Set) Zero() reg.VecVirtual {
	vector := s.Vector()
	build.VXORPS(vector, vector, vector)
	return vector
}

// Load returns a new register with the vector at that address.
func (s Set) Load(address operand.Mem) reg.VecVirtual {
	vector := s.Vector()
	build.VMOVUPS(address, vector)
	return vector
}

// Broadcast returns a new register with the float32 at that address in every lane.
func (s Set) Broadcast(address operand.Mem) reg.VecVirtual {
	vector := s.Vector()
	build.VBROADCASTSS(address, vector)
	return vector
}

// Argument loads an integer or pointer argument.
func Argument(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// Copy returns a new register with the same integer or pointer.
func Copy(source reg.Register) reg.Register {
	register := build.GP64()
	build.MOVQ(source, register)
	return register
}

// Address returns the address of an argument, for Broadcast.
func Address(name string) operand.Mem {
	argument, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return argument.Addr
}

// At returns the address that lies that many bytes past a pointer.
func At(pointer reg.Register, bytes int) operand.Mem { return operand.Mem{Base: pointer, Disp: bytes} }

// Advance moves pointers on by that many bytes.
func Advance(bytes int, pointers ...reg.Register) {
	for _, pointer := range pointers {
		build.ADDQ(operand.I32(bytes), pointer)
	}
}

// Repeat emits a loop that counts the register down. The count must be at least 1.
func Repeat(label string, count reg.Register, body func()) {
	build.Label(label)
	body()
	build.DECQ(count)
	build.JNZ(operand.LabelRef(label))
}
