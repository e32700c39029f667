package blocks

import "unsafe"

// Tag is a GNU Radio stream tag. Value and Source hold PMT values.
type Tag struct {
	Offset uint64
	Key    string
	Value  any
	Source any
}

// GapTag marks the first item after lost ones. Its value is their number as an
// int64, or -1 where that is unknown.
const GapTag = "gap"

// Chunk is a run of consecutive items from one input.
type Chunk struct {
	// Offset is the first item's position in the stream.
	Offset uint64
	Items  int
	Data   []byte
	// Tags have absolute offsets, in order.
	Tags []Tag
	// Gap says that this input is not continuous with its previous chunk.
	Gap bool
	// Missing says that Data is zeros, standing in for a second input that
	// lost these items, has not reached them or has ended.
	Missing bool
}

// Complex returns the data of a Complex port. Vector items are interleaved.
func (c Chunk) Complex() []complex64 { return View[complex64](c.Data) }

// Element is a type that streams carry.
type Element interface {
	complex64 | float32 | byte
}

// View reads data as elements, without copying.
func View[T Element](data []byte) []T {
	var element T
	if len(data) == 0 {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&data[0])), len(data)/int(unsafe.Sizeof(element)))
}

// Bytes returns the memory of the elements, without copying.
func Bytes[T Element](elements []T) []byte {
	if len(elements) == 0 {
		return nil
	}
	return unsafe.Slice((*byte)(unsafe.Pointer(&elements[0])), len(elements)*int(unsafe.Sizeof(elements[0])))
}
