package simd

import "unsafe"

// kernelField is the one field size whose messages the kernels hold in registers.
// For others, belief propagation has loops, and the rules on costs are portable.
const kernelField = 64

// fecLevel returns the level at which messages of q values are processed.
func fecLevel(q int) Level {
	if q != kernelField {
		return Portable
	}
	return level
}

// Permutation moves the values of a message, as a product in GF(q) does.
type Permutation struct {
	targets, sources []uint8
	routes           *routes
}

// routes is a permutation of 64 values in the forms that the kernels read.
// Their generator knows the offset of each field.
type routes struct {
	// Floats with AVX-512: for each lane of the 4 results, the value that it
	// takes; and for each result, the lanes that come from either half.
	sources [17][4]uint8
	halves  [4][2]uint16

	// Floats with AVX2, as 8 registers of 8: move values within each register,
	// then across registers in 3 stages of swaps, then within them again.
	entry, exit [2][8][4]uint8
	crossing    [3][8]int32
	targets     [12]uint8 // in bytes

	// Bytes: the shuffle that takes what is needed from each quarter.
	shuffles [4][kernelField]uint8
}

// NewPermutation returns the permutation that moves value v to targets[v]. It
// must be linear: targets[a^b] is targets[a]^targets[b].
func NewPermutation(targets []uint8) *Permutation {
	for v, target := range targets {
		if lowest := v & -v; int(target) >= len(targets) || (target == 0) != (v == 0) || target != targets[lowest]^targets[v^lowest] {
			panic("simd: the permutation is not linear")
		}
	}
	p := &Permutation{targets: targets, sources: make([]uint8, len(targets))}
	for v, target := range targets {
		p.sources[target] = uint8(v)
	}
	if len(targets) == kernelField {
		p.routes = new(routes)
		p.routes.planDirect(targets)
		p.routes.planStages(targets)
	}
	return p
}

func (r *routes) planDirect(targets []uint8) {
	const takeNothing = 0x80
	for v, target := range targets {
		register, lane := target/16, target%16
		r.sources[lane][register] = uint8(v)
		r.halves[register][v/32] |= 1 << lane
		for quarter := range r.shuffles {
			r.shuffles[quarter][target] = takeNothing
		}
		r.shuffles[v/16][target] = uint8(v % 16)
	}
}

// planStages splits the permutation as a Clos network does. In the middle, lane
// m of register i holds the value 8i + (m xor skew[i]). Some linear skew leaves
// the values of each lane bound for 8 different registers, and swaps take them there.
func (r *routes) planStages(targets []uint8) {
	var skew, origin [8]int
	for matrix, reached := 0, 0; reached != 0xff; matrix++ {
		reached = 0
		for i := range skew {
			skew[i] = (i&1)*(matrix&7) ^ (i>>1&1)*(matrix>>3&7) ^ (i>>2)*(matrix>>6)
			destination := targets[8*i+skew[i]] / 8
			origin[destination] = i
			reached |= 1 << destination
		}
	}
	for lane := range 8 {
		swaps := origin[targets[lane]/8]
		for stage := range r.crossing {
			r.crossing[stage][lane] = -int32(swaps >> stage & 1)
		}
		for i := range 8 {
			target, arrival := targets[8*i+(lane^skew[i])], i^swaps
			r.entry[i/4][lane][i%4] = uint8(lane ^ skew[i])
			r.exit[arrival/4][target%8][arrival%4] = uint8(lane)
			r.targets[arrival] = target / 8 * 32
		}
	}
}

func (p *Permutation) address() *byte { return (*byte)(unsafe.Pointer(p.routes)) }

// Floats writes src to dst in the new order. They must not overlap.
func (p *Permutation) Floats(dst, src []float32) {
	q := len(p.targets)
	dst, src = dst[:q], src[:q]
	switch fecLevel(q) {
	case AVX512:
		permuteFloatsAVX512(&dst[0], &src[0], p.address())
	case AVX2:
		permuteFloatsAVX2(&dst[0], &src[0], p.address())
	default:
		gatherMessage(dst, src, p.sources)
	}
}

// Bytes is Floats for costs.
func (p *Permutation) Bytes(dst, src []uint8) {
	q := len(p.targets)
	dst, src = dst[:q], src[:q]
	switch fecLevel(q) {
	case AVX512:
		permuteBytesAVX512(&dst[0], &src[0], p.address())
	case AVX2:
		permuteBytesAVX2(&dst[0], &src[0], p.address())
	default:
		for v, target := range p.targets {
			dst[target] = src[v]
		}
	}
}
