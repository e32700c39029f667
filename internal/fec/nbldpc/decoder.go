package nbldpc

import (
	"slices"

	"github.com/gr-undertone/undertone/internal/simd"
)

// Decoder looks for the codeword that was sent. One goroutine may use it at a time.
type Decoder interface {
	// Decode writes its best word of N symbols, and reports whether that is a
	// codeword. It runs at least one iteration, and allocates nothing.
	//
	// llr[n*q+v] is the log-likelihood of value v at position n, in nats, up to
	// any constant per position: larger is likelier. It is left unchanged.
	Decode(codeword []uint8, llr []float32) (iterations int, ok bool)
}

// rule is the arithmetic of one kind of message.
type rule[T simd.Belief] interface {
	// neutral is the belief that, for every value, makes a message that says nothing.
	neutral() T
	fromLLR(dst []T, llr []float32, q int)
	permute(p *simd.Permutation, dst, src []T)
	// merge adds what another message says to dst.
	merge(dst, other []T)
	update(check *simd.Check[T])
}

// layered passes messages row by row, each row using what the rows before it just found.
//
// A check sees each symbol times its coefficient, so that its parity is a plain
// exclusive or. Most columns have two checks, which then take turns with a single
// message: each leaves it, with the prior merged in, in the order that the other needs.
type layered[T simd.Belief] struct {
	code                 *Code
	rule                 rule[T]
	iterations, patience int

	priors  []T
	columns []column[T]
	checks  []simd.Check[T]
	// gathers lists, for each row, the messages that must be put together before it.
	gathers [][]gather[T]
	merged  []T
}

type column[T simd.Belief] struct {
	// With two checks: the message that they share, and the prior as each sees it.
	message []T
	views   [2]view[T]
	// With any other number: each check's last reply.
	replies [][]T

	// decision is the symbol as the column's last check sees it; symbols undoes that view.
	decision uint8
	symbols  []uint8
}

// view is a message as one check sees it.
type view[T simd.Belief] struct {
	permutation *simd.Permutation
	values      []T
}

type gather[T simd.Belief] struct {
	view[T]
	column, turn int
}

// vector returns the i-th run of q values.
func vector[T any](values []T, i, q int) []T { return values[i*q:][:q:q] }

func fill[T any](values []T, value T) {
	for i := range values {
		values[i] = value
	}
}

func newLayered[T simd.Belief](code *Code, r rule[T], iterations int) *layered[T] {
	field, q := code.Field, code.Field.Size()
	coefficients, edges, widest := make([][]uint8, code.N), 0, 0
	for _, row := range code.Rows {
		for _, edge := range row {
			coefficients[edge.Column] = append(coefficients[edge.Column], edge.Coefficient)
		}
		edges, widest = edges+len(row), max(widest, len(row))
	}
	// One block, handed out in the order of use, keeps messages aligned and the prefetcher useful.
	space := make([]T, (2*edges+2)*q)
	take := func() (message []T) {
		message, space = vector(space, 0, q), space[q:]
		return message
	}
	d := &layered[T]{
		code: code, rule: r, iterations: iterations, merged: take(),
		priors: make([]T, code.N*q), columns: make([]column[T], code.N), gathers: make([][]gather[T], len(code.Rows)),
	}
	times := make([]*simd.Permutation, q)
	for factor := 1; factor < q; factor++ {
		times[factor] = simd.NewPermutation(field.Multiples(uint8(factor)))
	}
	neutral, scratch, turns := take(), simd.NewScratch[T](widest, q), make([]int, code.N)
	fill(neutral, r.neutral())
	for i, row := range code.Rows {
		var links []simd.Link[T]
		for _, edge := range row {
			c, all, turn := &d.columns[edge.Column], coefficients[edge.Column], turns[edge.Column]
			turns[edge.Column]++
			own, undo := view[T]{times[edge.Coefficient], take()}, field.Inv(edge.Coefficient)
			var link simd.Link[T]
			if len(all) == 2 {
				if turn == 0 {
					c.message = take()
				}
				c.views[turn] = own
				link = simd.Link[T]{In: c.message, Prior: own.values, Out: c.message, Permutation: times[field.Mul(undo, all[1-turn])]}
			} else {
				c.replies = append(c.replies, take())
				d.gathers[i] = append(d.gathers[i], gather[T]{own, edge.Column, turn})
				link = simd.Link[T]{In: own.values, Prior: neutral, Out: c.replies[turn], Permutation: times[undo]}
			}
			if turn == len(all)-1 {
				link.Decision, c.symbols = &c.decision, field.Multiples(undo)
			}
			links = append(links, link)
		}
		d.checks = append(d.checks, simd.NewCheck(links, scratch))
	}
	return d
}

// SetPatience makes Decode give up once the number of unsatisfied checks has
// not reached a new low for n iterations. With 0, the default, it never does.
func (d *layered[T]) SetPatience(n int) { d.patience = n }

// Decode implements [Decoder].
func (d *layered[T]) Decode(codeword []uint8, llr []float32) (iterations int, ok bool) {
	d.start(codeword, llr)
	fewest, fewestAt := len(d.checks)+1, 0
	for iteration := 1; ; iteration++ {
		d.sweep(codeword)
		unsatisfied := d.code.Unsatisfied(codeword)
		if unsatisfied < fewest {
			fewest, fewestAt = unsatisfied, iteration
		}
		if unsatisfied == 0 || iteration >= d.iterations || (d.patience > 0 && iteration-fewestAt >= d.patience) {
			return iteration, unsatisfied == 0
		}
	}
}

func (d *layered[T]) start(codeword []uint8, llr []float32) {
	q := d.code.Field.Size()
	d.rule.fromLLR(d.priors, llr[:len(d.priors)], q)
	for n := range d.columns {
		switch c := &d.columns[n]; {
		case c.message != nil:
			for _, view := range c.views {
				d.rule.permute(view.permutation, view.values, vector(d.priors, n, q))
			}
			copy(c.message, c.views[0].values)
		case c.replies != nil:
			for _, reply := range c.replies {
				fill(reply, d.rule.neutral())
			}
		default: // no check has a say
			own := vector(llr, n, q)
			codeword[n] = uint8(max(0, slices.Index(own, slices.Max(own))))
		}
	}
}

func (d *layered[T]) sweep(codeword []uint8) {
	for i := range d.checks {
		for _, g := range d.gathers[i] {
			copy(d.merged, vector(d.priors, g.column, len(d.merged)))
			for turn, reply := range d.columns[g.column].replies {
				if turn != g.turn {
					d.rule.merge(d.merged, reply)
				}
			}
			d.rule.permute(g.permutation, g.values, d.merged)
		}
		d.rule.update(&d.checks[i])
	}
	for n := range d.columns {
		if c := &d.columns[n]; c.symbols != nil {
			codeword[n] = c.symbols[c.decision]
		}
	}
}
