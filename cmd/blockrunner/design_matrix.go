package main

import (
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/fec/construct"
	"github.com/gr-undertone/undertone/internal/fec/gf"
	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
)

var designFieldSize = blocks.Param{Name: "q", Kind: blocks.Int, Default: "64", Min: 4, Max: gf.MaxSize, Summary: "size of the field, a power of two"}

var matrixTool = designTool{
	name: "matrix", short: "Design the matrix of a non-binary LDPC code, and report its girth and rank",
	long: `Give --n, and --k or --rate. The girth is the Tanner graph's, and 0 where it has no cycle.
The file is in the KN form, for --matrix in the coding blocks or for a profile.`,
	example: `  blockrunner design matrix --q 256 --n 45 --k 15 --out code.txt
  blockrunner design matrix --q 16 --n 200 --rate 1/2 --column-degree 3
  blockrunner design matrix --matrix code.txt`,
	making: []blocks.Param{
		designFieldSize,
		{Name: "n", Kind: blocks.Int, Min: 3, Max: construct.MaxLength, Unit: "symbols", Summary: "length of a codeword"},
		{Name: "k", Kind: blocks.Int, Min: 1, Max: construct.MaxLength, Unit: "symbols", Summary: "length of a message"},
		{Name: "rate", Kind: blocks.Text, Summary: "k/n, as a fraction or a decimal"},
		{Name: "column-degree", Kind: blocks.Real, Min: 2, Max: construct.MaxColumnDegree,
			Summary: "mean number of checks on a symbol; by default 2, and up to 2.5 for small fields and long codes"},
		designSeed,
	},
	examining: []blocks.Param{designProfile, {Name: "matrix", Kind: blocks.Path, Summary: "report on this matrix file, instead of designing"}},
	others:    []blocks.Param{{Name: "out", Kind: blocks.Path, Summary: "the matrix file to write; with -, the report goes to standard error"}},
	run: func(values blocks.Values) ([]designRow, error) {
		code, err := designMatrix(values)
		if err != nil {
			return nil, err
		}
		columns, rows := code.Degrees()
		return []designRow{append(describeCode(code), designRow{
			{"rows", len(rows)}, {"column_degrees", countDegrees(columns)}, {"row_degrees", countDegrees(rows)},
		}...)}, saveDesign(values, nbldpc.FormatMatrix(code))
	},
}

func designMatrix(values blocks.Values) (*nbldpc.Code, error) {
	if values.Has("profile") || values.Has("matrix") {
		p, err := profileparam.Load(values)
		if err != nil {
			return nil, err
		}
		return p.Code, nil
	}
	if !values.Has("n") || values.Has("k") == values.Has("rate") {
		return nil, wrongCallf("give --n, and either --k or --rate")
	}
	options := construct.Options{
		FieldSize: values.Int("q"), N: values.Int("n"), K: values.Int("k"), ColumnDegree: values.Real("column-degree"), Seed: uint64(values.Int("seed")),
	}
	if values.Has("rate") {
		rate, err := codeRate(values)
		if err != nil {
			return nil, err
		}
		options.K = int(math.Round(rate * float64(options.N)))
	}
	code, err := construct.Build(options)
	if err != nil {
		return nil, wrongCall{err}
	}
	return code, nil
}

func describeCode(code *nbldpc.Code) designRow {
	return designRow{
		{"q", code.Field.Size()}, {"n", code.N}, {"k", code.K}, {"rate", toDecimals(float64(code.K)/float64(code.N), 4)},
		{"girth", code.Girth()}, {"rank", code.Rank()},
	}
}
