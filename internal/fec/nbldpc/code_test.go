package nbldpc_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/fec/gf"
	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
	"github.com/gr-undertone/undertone/internal/testenv"
)

// beidou returns the three example codewords of BeiDou's specification, with their codes.
func beidou(t *testing.T) map[*nbldpc.Code][]uint8 {
	examples := map[*nbldpc.Code][]uint8{}
	for name, symbols := range fectest.Lines(t, "beidou/icd_codewords.txt") {
		examples[fectest.Must(nbldpc.ParseMatrix(fectest.Data(t, "beidou/"+name+".kn.txt")))] = fectest.Numbers[uint8](symbols)
	}
	if len(examples) != 3 {
		t.Fatalf("found %d examples, want 3", len(examples))
	}
	return examples
}

func TestEncodeBeiDouExamples(t *testing.T) {
	for code, want := range beidou(t) {
		got := make([]uint8, code.N)
		if code.Encode(got, want[:code.K]); !slices.Equal(got, want) {
			t.Errorf("got\n%v, want\n%v", got, want)
		}
	}
}

func randomCodeword(t *testing.T, random *rand.Rand, code *nbldpc.Code) []uint8 {
	message, back, codeword := make([]uint8, code.K), make([]uint8, code.K), make([]uint8, code.N)
	for i := range message {
		message[i] = uint8(random.IntN(code.Field.Size()))
	}
	code.Encode(codeword, message)
	if code.Message(back, codeword); !code.IsCodeword(codeword) || !slices.Equal(back, message) {
		t.Fatalf("%v is no codeword for %v", codeword, message)
	}
	return codeword
}

func TestEveryPublishedMatrixEncodes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, path := range fectest.Must(filepath.Glob(testenv.Shared(t, "data/nbldpc") + "/N*.txt")) {
		code, err := nbldpc.ParseMatrix(fectest.Must(os.ReadFile(path)))
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		bits := code.Field.Bits()
		if name := fmt.Sprintf("N%d_K%d_GF%d.txt", code.N*bits, code.K*bits, code.Field.Size()); name != filepath.Base(path) {
			t.Errorf("%s was read as %s", path, name)
		}
		codeword := randomCodeword(t, random, code)
		if codeword[3] ^= 1; code.IsCodeword(codeword) || code.IsCodeword(codeword[1:]) {
			t.Errorf("%s accepts a damaged codeword", path)
		}
	}
}

func TestUBSAndAlistFilesAgreeWithKN(t *testing.T) {
	ubs := fectest.Must(nbldpc.ParseMatrix(fectest.Data(t, "nbldpc/N528_K264_GF64.txt")))
	if edge := ubs.Rows[0][0]; edge.Column != 14 || edge.Coefficient != ubs.Field.Power(29) {
		t.Errorf("the first entry is %+v, want alpha^29 in column 14", edge)
	}
	alist := fectest.Must(nbldpc.ParseMatrix(fectest.Data(t, "qcsp/alist_K20_N60_q256.txt")))
	if edge := alist.Rows[0][2]; alist.K != 20 || edge.Column != 40 || edge.Coefficient != alist.Field.Power(247) {
		t.Errorf("K is %d and the third entry %+v, want 20 and alpha^247 in column 40", alist.K, edge)
	}
}

// row takes columns and coefficients in turn.
func row(entries ...int) (edges []nbldpc.Edge) {
	for pair := range slices.Chunk(entries, 2) {
		edges = append(edges, nbldpc.Edge{Column: pair[0], Coefficient: uint8(pair[1])})
	}
	return edges
}

const (
	smallHeader  = "4 2 8\n1 2 1 1\n3 2\n"
	smallRows    = "1 0 2 1 3 2\n2 3 4 6\n"
	smallColumns = "1 0\n1 1 2 3\n1 2\n2 6\n"
)

func TestEveryFormGivesTheSameRows(t *testing.T) {
	want := [][]nbldpc.Edge{row(0, 1, 1, 2, 2, 4), row(1, 3, 3, 5)}
	withMaxima := strings.Replace(smallHeader, "\n", "\n2 3\n", 1)
	for name, text := range map[string]string{
		"KN":             smallHeader + smallRows,
		"KN on one line": "# a comment\n" + strings.ReplaceAll(smallHeader+smallRows, "\n", "\t"),
		"KN with maxima": withMaxima + smallRows,
		"alist":          withMaxima + smallColumns + smallRows,
		"bare alist":     smallHeader + smallColumns + smallRows,
		"padded alist":   withMaxima + "1 0 0 0\n1 1 2 3\n1 2 0 0\n2 6 0 0\n1 0 2 1 3 2\n2 3 4 6 0 0\n",
		"UBS":            smallHeader + "0 1 2\n1 3\n\n1 2 3\n4 7\n",
	} {
		if code, err := nbldpc.ParseMatrix([]byte(text)); err != nil || !reflect.DeepEqual(code.Rows, want) {
			t.Errorf("%s: got %+v, %v", name, code, err)
		}
	}
}

func TestMalformedMatricesNameTheCause(t *testing.T) {
	for _, c := range [][2]string{
		{"", "does not start with"},
		{"4 2 7", "line 1: the field size is 7"},
		{"99999999 2 8", "outside the limits"},
		{"4 -2 8", "outside the limits"},
		{"4 2 8\n1 2 x", `line 2: "x" is not a whole number`},
		{"4 2 8\n1 2 1 2\n3 2\n" + smallRows, "column degrees add up to 6, but the row degrees to 5"},
		{smallHeader + "1 0 2 1 3 2\n2 3 4", "line 5: the file ends where an exponent should follow"},
		{smallHeader + "1 0 2 1 3 2\n2 3 5 6", "line 5: a column number is 5, outside 1 to 4"},
		{smallHeader + "1 0 2 1 3 2\n2 3 4 9", "line 5: an exponent is 9"},
		{smallHeader + "1 0 2 1 3 2\n2 3 3 6", "line 5: column 3 has more entries"},
		{smallHeader + "1 0 2 1 2 2\n3 3 4 6", "row 1 names a column twice"},
		{smallHeader + smallRows + "1", "line 6: more numbers follow"},
		{smallHeader + smallColumns + "1 0 2 1 3 2\n2 3 4 5", "row 2 and column 4 disagree"},
		{"2 2 4\n2 2\n2 2\n1 0 2 0\n1 0 2 1", "no room for a message"},
	} {
		if _, err := nbldpc.ParseMatrix([]byte(c[0])); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%q: got %v, want %q", c[0], err, c[1])
		}
	}
}

func FuzzParseMatrix(f *testing.F) {
	f.Add(smallHeader + smallRows)
	f.Add(smallHeader + smallColumns + smallRows)
	f.Add(smallHeader + "0 1 2\n1 3\n\n1 2 3\n4 7\n")
	f.Fuzz(func(t *testing.T, text string) {
		if code, err := nbldpc.ParseMatrix([]byte(text)); err == nil {
			randomCodeword(t, rand.New(rand.NewPCG(1, 1)), code)
			if back, err := nbldpc.ParseMatrix(nbldpc.FormatMatrix(code)); err != nil || !slices.EqualFunc(back.Rows, code.Rows, slices.Equal) {
				t.Errorf("written again, it gives %v", err)
			}
		}
	})
}

func TestDependentRowsAndMessagePositions(t *testing.T) {
	field, random := fectest.Must(gf.New(4)), rand.New(rand.NewPCG(2, 1))
	rows := [][]nbldpc.Edge{row(0, 1, 1, 1), row(0, 2, 1, 2), row(2, 1, 3, 3)}
	code := fectest.Must(nbldpc.NewCode(field, 4, rows, nil))
	if randomCodeword(t, random, code); !slices.Equal(code.MessagePositions, []int{0, 2}) {
		t.Errorf("the message is at %v, want 0 and 2", code.MessagePositions)
	}
	randomCodeword(t, random, fectest.Must(nbldpc.NewCode(field, 4, rows, []int{3, 1})))
	if _, err := nbldpc.NewCode(field, 4, slices.Repeat(rows, 33), nil); err == nil {
		t.Error("a column in 66 checks was accepted")
	}
	for _, positions := range [][]int{{0, 1}, {0}, {0, 0}, {0, 4}, {}} {
		if _, err := nbldpc.NewCode(field, 4, rows, positions); err == nil {
			t.Errorf("positions %v were accepted", positions)
		}
	}
}
