package nbldpc

// Decoder looks for the codeword that was sent. One goroutine may use it at a time.
type Decoder interface {
	// Decode writes its best word of N symbols, and reports whether that is a codeword.
	//
	// llr[n*q+v] is the log-likelihood of value v at position n, in nats, up to
	// any constant per position: larger is likelier. It is left unchanged.
	Decode(codeword []uint8, llr []float32) (iterations int, ok bool)
}

// graph numbers a code's edges row by row.
type graph struct {
	*Code
	edges []Edge
	// siblings lists, for each edge, the other edges of its column.
	siblings  [][]int
	widestRow int
}

func newGraph(code *Code) graph {
	g := graph{Code: code}
	for _, row := range code.Rows {
		g.edges = append(g.edges, row...)
		g.widestRow = max(g.widestRow, len(row))
	}
	g.siblings = make([][]int, len(g.edges))
	columns := make([][]int, code.N)
	for e, edge := range g.edges {
		for _, other := range columns[edge.Column] {
			g.siblings[e] = append(g.siblings[e], other)
			g.siblings[other] = append(g.siblings[other], e)
		}
		columns[edge.Column] = append(columns[edge.Column], e)
	}
	return g
}

// vector returns the i-th run of q values.
func vector[T any](values []T, i, q int) []T { return values[i*q:][:q:q] }
