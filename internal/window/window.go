// Package window keeps the recent part of an endless stream, by absolute index.
package window

// Buffer holds the elements from Start up to End. The zero value starts at 0.
type Buffer[T any] struct {
	store []T
	first int // where Start lies in store
	start int64
}

// Reset empties the buffer and makes it begin at that index.
func (b *Buffer[T]) Reset(start int64) { b.store, b.first, b.start = b.store[:0], 0, start }

// Start returns the oldest index that is kept.
func (b *Buffer[T]) Start() int64 { return b.start }

// End returns the index of the next element.
func (b *Buffer[T]) End() int64 { return b.start + int64(len(b.store)-b.first) }

// Slice returns the elements from one index up to another, until the next Grow.
func (b *Buffer[T]) Slice(from, to int64) []T {
	return b.store[b.first:len(b.store):len(b.store)][from-b.start : to-b.start]
}

// Grow adds elements, whose values the caller must set, and returns them.
func (b *Buffer[T]) Grow(count int) []T {
	if len(b.store)+count > cap(b.store) {
		kept, store := b.store[b.first:], b.store[:0]
		// Room for several times what is kept makes moving it rare.
		if 2*len(kept)+count > cap(store) {
			store = make([]T, 0, 4*len(kept)+count+count/2)
		}
		b.store, b.first = append(store, kept...), 0
	}
	b.store = b.store[:len(b.store)+count]
	return b.store[len(b.store)-count:]
}

// Append adds a copy of the elements.
func (b *Buffer[T]) Append(elements []T) { copy(b.Grow(len(elements)), elements) }

// Discard forgets the elements before that index.
func (b *Buffer[T]) Discard(before int64) {
	if before = min(before, b.End()); before > b.start {
		b.first += int(before - b.start)
		b.start = before
	}
}
