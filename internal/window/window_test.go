package window

import (
	"math/rand/v2"
	"testing"
)

func TestItKeepsWhatIsNotDiscardedInBoundedMemory(t *testing.T) {
	var b Buffer[int64]
	b.Reset(-5)
	random := rand.New(rand.NewPCG(1, 1))
	for range 10000 {
		first := b.End()
		for i, added := 0, b.Grow(random.IntN(50)); i < len(added); i++ {
			added[i] = first + int64(i)
		}
		b.Discard(b.End() - random.Int64N(200))
		for i, value := range b.Slice(b.Start(), b.End()) {
			if value != b.Start()+int64(i) {
				t.Fatalf("element %d is %d", b.Start()+int64(i), value)
			}
		}
	}
	if cap(b.store) > 1000 {
		t.Errorf("it holds room for %d elements", cap(b.store))
	}
}
