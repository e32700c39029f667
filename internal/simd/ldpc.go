package simd

import (
	"math"
	"slices"
)

// SumProductLimit is the largest magnitude that Layers.SumProduct tells apart, in nats.
const SumProductLimit = 40

// minSumLimit stops the replies of Layers.MinSum from growing for ever.
const minSumLimit = 1e6

// ldpcConstants is in the order that tools/simdgen/ldpc expects.
var ldpcConstants = func() (rows []Row) {
	for _, value := range []float32{
		math.Float32frombits(signBit), 1, math.Float32frombits(Doubling - 1), SumProductLimit, minSumLimit,
		-math.Log2E * Doubling, math.Ln2, ldpcExp2[0], ldpcExp2[1], ldpcExp2[2], ldpcLog2[0], ldpcLog2[1], ldpcLog2[2], ldpcLog2[3],
	} {
		rows = append(rows, Row(slices.Repeat([]float32{value}, Lanes)))
	}
	return rows
}()

// Circulant is a block of a quasi-cyclic parity-check matrix: check i of its
// layer involves bit (i+Shift) mod size of its column.
type Circulant struct{ Column, Shift int }

// ldpcEdge holds a circulant's offsets into the beliefs, in bytes.
type ldpcEdge struct {
	// read is the first check's bit as the layer before left it, and rest the same between iterations.
	read, rest uint32
	// write is the start of the column.
	write uint32
}

// Layers is the state of a layered decoder of a quasi-cyclic binary code. A lane is a check.
//
// A layer writes each of its columns in the order of its own checks, twice
// over. The next layer then finds its own order as a plain run of memory,
// whatever the size of the circulants.
type Layers struct {
	// Beliefs holds an LLR for each bit, at its Slot. Call Commit after changing any.
	Beliefs []float32

	// width is the size rounded up to whole rows.
	size, width int
	layers      [][]ldpcEdge
	// starts and rotations give each column's place in Beliefs, and the bit that comes first between iterations.
	starts, rotations map[int]int
	replies, scratch  []float32
	// valid has the sign bit in the first size lanes.
	valid []uint32
}

// NewLayers returns the state for layers of two or more circulants, each in a column of its own.
func NewLayers(size int, layers [][]Circulant) *Layers {
	l := &Layers{size: size, width: (size + Lanes - 1) / Lanes * Lanes, starts: map[int]int{}, rotations: map[int]int{}}
	edges, degree := 0, 0
	for _, layer := range layers {
		if len(layer) < 2 {
			panic("simd: a layer needs two circulants")
		}
		edges, degree = edges+len(layer), max(degree, len(layer))
		for _, circulant := range layer {
			if circulant.Shift < 0 || circulant.Shift >= size {
				panic("simd: a shift is out of range")
			}
			if _, seen := l.starts[circulant.Column]; !seen {
				l.starts[circulant.Column] = 2 * l.width * len(l.starts)
			}
			l.rotations[circulant.Column] = circulant.Shift
		}
	}
	rest := make([][]int, len(layers))
	for i, layer := range layers {
		for _, circulant := range layer {
			rest[i] = append(rest[i], l.Slot(circulant.Column, circulant.Shift))
		}
	}
	// One walk through the layers brings every rotation back to where it rests.
	for i, layer := range layers {
		l.layers = append(l.layers, nil)
		for j, circulant := range layer {
			l.layers[i] = append(l.layers[i], ldpcEdge{
				read: uint32(4 * l.Slot(circulant.Column, circulant.Shift)),
				rest: uint32(4 * rest[i][j]), write: uint32(4 * l.starts[circulant.Column]),
			})
			l.rotations[circulant.Column] = circulant.Shift
		}
	}
	l.Beliefs = make([]float32, 2*l.width*len(l.starts))
	l.replies, l.scratch = make([]float32, edges*l.width), make([]float32, degree*(l.width+3*Lanes))
	l.valid = make([]uint32, l.width)
	for i := range size {
		l.valid[i] = signBit
	}
	return l
}

// Slot returns the index in Beliefs of one bit of a column that some layer has.
func (l *Layers) Slot(column, bit int) int {
	return l.starts[column] + (bit-l.rotations[column]+l.size)%l.size
}

// Commit takes in changes to the Beliefs.
func (l *Layers) Commit() {
	for start := 0; start < len(l.Beliefs); start += 2 * l.width {
		copy(l.Beliefs[start+l.size:], l.Beliefs[start:start+l.size])
	}
}

// Forget clears the replies of the checks, for a new frame.
func (l *Layers) Forget() { clear(l.replies) }

// SumProduct runs one iteration of belief propagation.
func (l *Layers) SumProduct() {
	replies := l.replies
	for _, edges := range l.layers {
		switch level {
		case AVX512:
			ldpcSumProductAVX512(&l.Beliefs[0], &edges[0].read, len(edges), l.size, &replies[0], &l.scratch[0], &l.scratch[len(edges)*l.width], &ldpcConstants[0][0])
		case AVX2:
			ldpcSumProductAVX2(&l.Beliefs[0], &edges[0].read, len(edges), l.size, &replies[0], &l.scratch[0], &l.scratch[len(edges)*l.width], &ldpcConstants[0][0])
		default:
			l.sumProductPortable(edges, replies)
		}
		replies = replies[len(edges)*l.width:]
	}
}

// MinSum runs one iteration in which a reply is the least of the other magnitudes, times scale, less offset.
func (l *Layers) MinSum(scale, offset float32) {
	replies := l.replies
	for _, edges := range l.layers {
		switch level {
		case AVX512:
			ldpcMinSumAVX512(&l.Beliefs[0], &edges[0].read, len(edges), l.size, &replies[0], &l.scratch[0], &ldpcConstants[0][0], scale, offset)
		case AVX2:
			ldpcMinSumAVX2(&l.Beliefs[0], &edges[0].read, len(edges), l.size, &replies[0], &l.scratch[0], &ldpcConstants[0][0], scale, offset)
		default:
			l.minSumPortable(edges, replies, scale, offset)
		}
		replies = replies[len(edges)*l.width:]
	}
}

// Unsatisfied counts the checks that the signs of the beliefs fail. It may stop once it has found enough.
func (l *Layers) Unsatisfied(enough int) (count int) {
	for _, edges := range l.layers {
		switch level {
		case AVX512:
			count += ldpcUnsatisfiedAVX512(&l.Beliefs[0], &edges[0].read, len(edges), l.size, &l.valid[0])
		case AVX2:
			count += ldpcUnsatisfiedAVX2(&l.Beliefs[0], &edges[0].read, len(edges), l.size, &l.valid[0])
		default:
			count += l.unsatisfiedPortable(edges)
		}
		if count >= enough {
			break
		}
	}
	return count
}
