package nbldpc_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
	"github.com/gr-undertone/undertone/internal/testenv"
)

// otherForms writes a matrix in the UBS and the alist form.
func otherForms(code *nbldpc.Code) (ubs, alist string) {
	kn := strings.SplitAfterN(string(nbldpc.FormatMatrix(code)), "\n", 4)
	var positions, exponents string
	columns := make([]string, code.N)
	for i, row := range code.Rows {
		for _, edge := range row {
			exponent := code.Field.Log(edge.Coefficient)
			positions, exponents = fmt.Sprint(positions, edge.Column, " "), fmt.Sprint(exponents, exponent+1, " ")
			columns[edge.Column] += fmt.Sprint(i+1, exponent, " ")
		}
		positions, exponents = positions+"\n", exponents+"\n"
	}
	header := strings.Join(kn[:3], "")
	return header + positions + exponents, header + strings.Join(columns, "\n") + "\n" + kn[3]
}

func TestMatricesSurviveTheRoundTripInEveryForm(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		code := fectest.DrawCode(t)
		ubs, alist := otherForms(code)
		for _, text := range []string{string(nbldpc.FormatMatrix(code)), ubs, alist} {
			back, err := nbldpc.ParseMatrix([]byte(text))
			if err != nil && text == ubs && strings.Contains(err.Error(), "two ways") {
				continue
			}
			if err != nil || !reflect.DeepEqual(back.Rows, code.Rows) || back.K != code.K {
				t.Fatalf("%v from\n%s", err, text)
			}
		}
	})
}

func TestAFileThatFitsTwoFormsIsRefused(t *testing.T) {
	const header = "3 1 8\n0 1 1\n2\n"
	if _, err := nbldpc.ParseMatrix([]byte(header + "2 1\n3 1")); err == nil || !strings.Contains(err.Error(), "as KN and as UBS") {
		t.Errorf("got %v", err)
	}
	if got := fectest.Must(nbldpc.ParseMatrix([]byte(header + "2 1 3 1"))).Rows[0]; !reflect.DeepEqual(got, row(1, 2, 2, 2)) {
		t.Errorf("a row on a line of its own is KN, but gives %v", got)
	}
}

func TestHugeMatricesAreRefusedInLittleMemory(t *testing.T) {
	for _, c := range [][3]string{
		{"20000 10 64\n", "2 ", "outside the limits"},
		{"2 16000000 64\n", "2 ", "outside the limits"},
		{"16384 2048 64\n" + strings.Repeat("64 ", 16384), "512 ", "the limit is 131072"},
		{smallHeader + smallRows, "1\n", "more numbers follow"},
		{smallHeader, "00", "is not a whole number"},
	} {
		text := []byte(c[0] + strings.Repeat(c[1], 2<<20))
		var err error
		if used := testenv.Allocated(func() { _, err = nbldpc.ParseMatrix(text) }); used > 8<<20 || err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%.20q: got %v in %d bytes, want %q", c[0], err, used, c[2])
		}
	}
}

func TestGirth(t *testing.T) {
	for text, want := range map[string]int{
		"3 1 4  1 1 1  3  1 0 2 0 3 0":                         0,
		"4 2 8  1 2 1 2  3 3  1 0 2 1 4 2  2 3 3 0 4 6":        4,
		"4 3 8  2 2 2 1  2 2 3  1 0 2 1  2 0 3 1  3 0 1 1 4 0": 6,
		string(nbldpc.FormatMatrix(load(t, "n120").Code)):      12, // its cycles are counted in package construct
	} {
		if got := fectest.Must(nbldpc.ParseMatrix([]byte(text))).Girth(); got != want {
			t.Errorf("%.50q has a girth of %d, want %d", text, got, want)
		}
	}
}
