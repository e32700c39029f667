package simd

// AddScaled128 adds scale*x to dst, over the length of x.
func AddScaled128(dst []complex128, scale complex128, x []complex128) {
	dst = dst[:len(x):len(dst)]
	done := 0
	switch {
	case level == AVX512 && len(x) >= 4:
		done = len(x) &^ 3
		addScaled128AVX512(&dst[0], &x[0], &scale, 0, 0, 1, done/4)
	case level == AVX2 && len(x) >= 2:
		done = len(x) &^ 1
		addScaled128AVX2(&dst[0], &x[0], &scale, 0, 0, 1, done/2)
	}
	for i := done; i < len(x); i++ {
		dst[i] += scale * x[i]
	}
}

// RowStep divides the width that AddScaledRows128 takes.
const RowStep = 4

// AddScaledRows128 adds scales[i] times row i of x to row i of dst, over that
// width. A stride of 0 repeats one row: in x that adds an outer product to a
// matrix, and in dst it multiplies a matrix by a vector.
func AddScaledRows128(dst []complex128, dstStride int, scales, x []complex128, xStride, width int) {
	last := len(scales) - 1
	if last < 0 || width == 0 {
		return
	}
	if width%RowStep != 0 || min(dstStride, xStride, width) < 0 || len(dst) < last*dstStride+width || len(x) < last*xStride+width {
		panic("simd: the rows have the wrong length")
	}
	switch level {
	case AVX512:
		addScaled128AVX512(&dst[0], &x[0], &scales[0], 16*dstStride, 16*xStride, len(scales), width/4)
	case AVX2:
		addScaled128AVX2(&dst[0], &x[0], &scales[0], 16*dstStride, 16*xStride, len(scales), width/2)
	default:
		for i, scale := range scales {
			AddScaled128(dst[i*dstStride:], scale, x[i*xStride:][:width])
		}
	}
}

// DotConj128 returns the sum of conj(a[i])*b[i], over the length of a.
func DotConj128(a, b []complex128) complex128 {
	b = b[:len(a):len(b)]
	var sums [4]float64
	done := 0
	switch {
	case level == AVX512 && len(a) >= 32:
		done = len(a) &^ 7
		dotConj128AVX512(&sums, &a[0], &b[0], done/8)
	case level >= AVX2 && len(a) >= 4:
		done = len(a) &^ 3
		dotConj128AVX2(&sums, &a[0], &b[0], done/4)
	}
	sum := complex(sums[0]+sums[1], sums[2]-sums[3])
	for i := done; i < len(a); i++ {
		sum += complex(real(a[i]), -imag(a[i])) * b[i]
	}
	return sum
}

// Mixer multiplies interleaved vector items by a fixed matrix. An item's result
// does not depend on its neighbours, or on its place in the call.
type Mixer struct {
	inputs, outputs int
	entries         []complex64
	level           Level
	lanes           int
	columns         [][]complex64 // for each group of `lanes` outputs, as the kernel reads them
	spill           []complex64
}

// NewMixer takes a matrix row by row: a row per output, an entry per input.
func NewMixer(outputs, inputs int, entries []complex64) *Mixer {
	m := &Mixer{inputs: inputs, outputs: outputs, entries: entries[:outputs*inputs], level: level, lanes: 8}
	if level < AVX512 || outputs <= 4 {
		m.level, m.lanes = min(level, AVX2), 4
	}
	for first := 0; first < outputs; first += m.lanes {
		columns := make([]complex64, 2*m.lanes*inputs)
		for lane := range min(m.lanes, outputs-first) {
			for input, entry := range entries[(first+lane)*inputs:][:inputs] {
				columns[2*input*m.lanes+lane], columns[(2*input+1)*m.lanes+lane] = entry, entry*1i
			}
		}
		m.columns = append(m.columns, columns)
	}
	return m
}

// Apply returns the products of the items in src. They are valid until the next call.
func (m *Mixer) Apply(src []complex64) []complex64 {
	items := len(src) / m.inputs
	// The kernel stores whole vectors, so the last item spills past the end.
	if size := items*m.outputs + m.lanes; len(m.spill) < size {
		m.spill = make([]complex64, size)
	}
	dst := m.spill
	switch {
	case items == 0:
	case m.level == Portable:
		for item := range items {
			for output := range m.outputs {
				var sum complex64
				for input, entry := range m.entries[output*m.inputs:][:m.inputs] {
					sum += entry * src[item*m.inputs+input]
				}
				dst[item*m.outputs+output] = sum
			}
		}
	default:
		// The last group goes first: what it spills into the next item is then overwritten.
		for group := len(m.columns) - 1; group >= 0; group-- {
			if m.level == AVX512 {
				mixItemsAVX512(&dst[group*m.lanes], &src[0], &m.columns[group][0], m.inputs, 8*m.outputs, items)
			} else {
				mixItemsAVX2(&dst[group*m.lanes], &src[0], &m.columns[group][0], m.inputs, 8*m.outputs, items)
			}
		}
	}
	return dst[:items*m.outputs]
}
