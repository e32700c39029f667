package simd

// MinMax updates a check's links as [MinSum] does with whole messages, but a
// choice of values costs as much as the dearest of them, not as their sum.
func MinMax(c *Check[uint8]) { updateCosts(c, minMaxConvolve, c.q, 0) }

// minMaxConvolve sets dst[x], which may be a, to the least max(a[y], b[x xor y]).
func minMaxConvolve(dst, a, b []uint8, _ int) {
	switch fecLevel(len(dst)) {
	case AVX512:
		minMaxConvolveAVX512(&dst[0], &a[0], &b[0])
	case AVX2:
		minMaxConvolveAVX2(&dst[0], &a[0], &b[0])
	default:
		minMaxConvolvePortable(dst, a, b)
	}
}

// minMaxConvolvePortable takes the values of both messages from the cheapest up. The
// first pair to reach a result is then its best, and about q ln q pairs reach them all.
func minMaxConvolvePortable(dst, a, b []uint8) {
	var sorted [2][256]listEntry
	sortByCost(&sorted[0], a)
	sortByCost(&sorted[1], b)
	var reached [256]bool
	var taken [2]int
	for q, left := len(dst), len(dst); left > 0; {
		side := 0
		if taken[0] == q || (taken[1] < q && sorted[1][taken[1]].cost < sorted[0][taken[0]].cost) {
			side = 1
		}
		next := sorted[side][taken[side]]
		taken[side]++
		for _, other := range sorted[1-side][:taken[1-side]] {
			if x := next.value ^ other.value; !reached[x] {
				dst[x], reached[x] = next.cost, true
				left--
			}
		}
	}
}

func sortByCost(dst *[256]listEntry, costs []uint8) {
	var places [256]uint8 // a count of 256 wraps to 0, and nothing follows it
	for _, cost := range costs {
		places[cost]++
	}
	before := uint8(0)
	for cost, count := range &places {
		places[cost], before = before, before+count
	}
	for value, cost := range costs {
		dst[places[cost]] = listEntry{uint8(value), cost}
		places[cost]++
	}
}
