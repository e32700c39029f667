// Package pmt reads and writes GNU Radio's serialised polymorphic types.
//
// In Go a PMT is nil, bool, string (a symbol), int64, uint64, float64,
// complex128, [Pair], [Tuple], [Dict], []any (a vector), or a slice of numbers
// (a uniform vector).
package pmt

// Pair is a cons cell. A PDU is a Pair of a Dict (or nil) and a uniform vector.
type Pair struct{ Car, Cdr any }

// Tuple is a PMT tuple.
type Tuple []any

// Dict holds key-value pairs in wire order, newest first.
type Dict []Pair

// Limits on what is read and written.
const (
	MaxDepth  = 256
	MaxSymbol = 1024 // GNU Radio refuses longer symbols
	// MaxValues bounds the values in one message, since each takes far more memory than wire.
	// A vector of bytes, float32 or complex64 counts as one.
	MaxValues = 1 << 21
)

const (
	codeTrue = iota
	codeFalse
	codeSymbol
	codeInt32
	codeDouble
	codeComplex
	codeNil
	codePair
	codeVector
	codeDict
	codeUniform
	codeUint64
	codeTuple
	codeInt64
)

// Starts reports whether a serialised PMT can begin with this byte.
func Starts(first byte) bool { return first <= codeInt64 }
