package fectest

import (
	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/internal/fec/gf"
	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
)

// DrawCode draws a small code of any shape, whose rows may depend on each other.
func DrawCode(t *rapid.T) *nbldpc.Code {
	field, n := Must(gf.New(1<<rapid.IntRange(2, 8).Draw(t, "bits"))), rapid.IntRange(2, 24).Draw(t, "n")
	rows := make([][]nbldpc.Edge, rapid.IntRange(1, n-1).Draw(t, "rows"))
	for i := range rows {
		for _, column := range rapid.SliceOfNDistinct(rapid.IntRange(0, n-1), 2, n, rapid.ID).Draw(t, "columns") {
			rows[i] = append(rows[i], nbldpc.Edge{Column: column, Coefficient: uint8(rapid.IntRange(1, field.Size()-1).Draw(t, "coefficient"))})
		}
	}
	return Must(nbldpc.NewCode(field, n, rows, nil))
}
