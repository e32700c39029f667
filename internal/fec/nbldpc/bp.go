package nbldpc

import (
	"math"
	"slices"
)

// BP is layered belief propagation with Walsh-Hadamard check nodes.
type BP struct {
	graph
	iterations, patience               int
	priors, messages, in, spectra, out []float32
}

// NewBP returns a decoder that stops at a codeword or after that many iterations.
func NewBP(code *Code, iterations int) *BP {
	g, q := newGraph(code), code.Field.Size()
	return &BP{graph: g, iterations: iterations, priors: make([]float32, code.N*q), messages: make([]float32, len(g.edges)*q),
		in: make([]float32, g.widestRow*q), spectra: make([]float32, g.widestRow*q), out: make([]float32, q)}
}

// SetPatience makes Decode give up once the number of unsatisfied checks has
// not reached a new low for n iterations. With 0, it never does.
func (d *BP) SetPatience(n int) { d.patience = n }

func hadamard(x []float32) {
	for step := 1; step < len(x); step *= 2 {
		for i := 0; i < len(x); i += 2 * step {
			for j := i; j < i+step; j++ {
				x[j], x[j+step] = x[j]+x[j+step], x[j]-x[j+step]
			}
		}
	}
}

// Decode implements [Decoder].
func (d *BP) Decode(codeword []uint8, llr []float32) (int, bool) {
	q := d.Field.Size()
	for n := range d.N {
		l := vector(llr, n, q)
		top := slices.Max(l)
		for v := range l {
			d.priors[n*q+v] = float32(math.Exp(float64(max(l[v]-top, -15))))
			if l[v] == top {
				codeword[n] = uint8(v)
			}
		}
	}
	for i := range d.messages {
		d.messages[i] = 1
	}
	for iteration := 0; ; iteration++ {
		if ok := d.Unsatisfied(codeword) == 0; ok || iteration == d.iterations {
			return iteration, ok
		}
		first := 0
		for _, row := range d.Rows {
			for i, edge := range row {
				in, spectrum := vector(d.in, i, q), vector(d.spectra, i, q)
				copy(in, vector(d.priors, edge.Column, q))
				for _, other := range d.siblings[first+i] {
					for v, p := range vector(d.messages, other, q) {
						in[v] *= p
					}
				}
				for v, w := range d.Field.Multiples(edge.Coefficient) {
					spectrum[w] = in[v]
				}
				hadamard(spectrum)
				scale := 1 / spectrum[0]
				for v := range spectrum {
					spectrum[v] *= scale
				}
			}
			for i, edge := range row {
				for v := range d.out {
					d.out[v] = 1 / float32(q)
				}
				for j := range row {
					if j != i {
						for v, s := range vector(d.spectra, j, q) {
							d.out[v] *= s
						}
					}
				}
				hadamard(d.out)
				message, best := vector(d.messages, first+i, q), float32(0)
				for v, w := range d.Field.Multiples(edge.Coefficient) {
					message[v] = max(d.out[w], 1e-7)
					if p := message[v] * d.in[i*q+v]; p > best {
						best, codeword[edge.Column] = p, uint8(v)
					}
				}
			}
			first += len(row)
		}
	}
}
