package nbldpc_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/fec/gf"
	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
	"github.com/gr-undertone/undertone/internal/simd"
)

// eachDecoder runs a test with each decoder at each vector level.
func eachDecoder(t *testing.T, code *nbldpc.Code, test func(*testing.T, nbldpc.Decoder)) {
	for _, decoder := range decoders {
		simd.EachLevel(func(level simd.Level) {
			t.Run(fmt.Sprint(decoder.name, "/", level), func(t *testing.T) { test(t, decoder.make(code)) })
		})
	}
}

func expectRecovery(t *testing.T, code *nbldpc.Code, llr []float32, want []uint8) {
	eachDecoder(t, code, func(t *testing.T, decoder nbldpc.Decoder) {
		got, before := make([]uint8, code.N), slices.Clone(llr)
		if iterations, ok := decoder.Decode(got, llr); !ok || !slices.Equal(got, want) {
			t.Errorf("after %d iterations, ok is %v with\n%v, want\n%v", iterations, ok, got, want)
		}
		if !slices.EqualFunc(before, llr, func(a, b float32) bool { return math.Float32bits(a) == math.Float32bits(b) }) {
			t.Error("the input was changed")
		}
	})
}

// overBPSK sends a rate-1/2 codeword bit by bit, and counts the symbols that arrive wrong.
func overBPSK(random *rand.Rand, field *gf.Field, codeword []uint8, ebN0DB float64) (llr []float32, wrong int) {
	variance := math.Pow(10, -ebN0DB/10)
	for _, sent := range codeword {
		symbol := make([]float32, field.Size())
		for bit := range field.Bits() {
			received := float64(sent>>bit&1)*2 - 1 + math.Sqrt(variance)*random.NormFloat64()
			for v := range symbol {
				symbol[v] += float32(float64(v>>bit&1) * 2 * received / variance)
			}
		}
		if llr = append(llr, symbol...); symbol[sent] < slices.Max(symbol) {
			wrong++
		}
	}
	return llr, wrong
}

func TestDecodeBeiDouExamplesFromNoise(t *testing.T) {
	for code, want := range beidou(t) {
		llr, wrong := overBPSK(rand.New(rand.NewPCG(3, 1)), code.Field, want, 2.2)
		if wrong < code.N/3 {
			t.Fatalf("only %d of %d symbols are wrong", wrong, code.N)
		}
		expectRecovery(t, code, llr, want)
	}
}

// irregular returns a random code whose columns are in 0 to 9 checks.
func irregular(random *rand.Rand, field *gf.Field) *nbldpc.Code {
	const n, m = 120, 60
	rows := make([][]nbldpc.Edge, m)
	for column := range n {
		checks := []int{column % m, (column + 1 + 6*(column/m)) % m}
		for extra := random.IntN(2) + 7*(column/(n-1)); extra > 0; extra-- {
			if row := random.IntN(m); !slices.Contains(checks, row) {
				checks = append(checks, row)
			}
		}
		for _, row := range checks[:min(column, len(checks))] {
			rows[row] = append(rows[row], nbldpc.Edge{Column: column, Coefficient: field.Power(random.IntN(255))})
		}
	}
	return fectest.Must(nbldpc.NewCode(field, n, rows, nil))
}

func TestDecodeIrregularCodesInEveryField(t *testing.T) {
	for q := 4; q <= gf.MaxSize; q *= 2 {
		random := rand.New(rand.NewPCG(4, 1))
		code := irregular(random, fectest.Must(gf.New(q)))
		sent := randomCodeword(t, random, code)
		llr, wrong := overBPSK(random, code.Field, sent, 4.5)
		if llr[sent[0]] = 100; wrong < 5 { // no check protects the first symbol
			t.Fatalf("GF(%d): only %d symbols are wrong", q, wrong)
		}
		t.Run(fmt.Sprint("GF", q), func(t *testing.T) { expectRecovery(t, code, llr, sent) })
	}
}

// certain returns log-likelihoods that take one value for the word's symbols and another for the rest.
func certain(word []uint8, hit, miss float32) []float32 {
	llr := slices.Repeat([]float32{miss}, 64*len(word))
	for n, v := range word {
		llr[64*n+int(v)] = hit
	}
	return llr
}

func TestSymbolsThatAreCertainButWrongAreOverruled(t *testing.T) {
	code, inf := load(t, "n120").Code, float32(math.Inf(1))
	sent := randomCodeword(t, rand.New(rand.NewPCG(5, 1)), code)
	damaged := slices.Clone(sent)
	for n := 0; n < len(damaged); n += 12 {
		damaged[n] ^= 21
	}
	for _, levels := range [][2]float32{{30, 0}, {1e9, -1e9}, {-1e9, -2e9}, {0, -inf}, {inf, 0}, {0, float32(math.NaN())}} {
		t.Run(fmt.Sprint(levels), func(t *testing.T) { expectRecovery(t, code, certain(damaged, levels[0], levels[1]), sent) })
	}
}

func TestBPRecoversAnyErasedRunOf59InN120(t *testing.T) {
	code := load(t, "n120").Code
	sent, got := randomCodeword(t, rand.New(rand.NewPCG(6, 1)), code), make([]uint8, code.N)
	decoder := nbldpc.NewBP(code, 100)
	for start := 0; start+59 <= code.N; start++ {
		llr := certain(sent, 20, 0)
		clear(llr[64*start:][:64*59])
		if _, ok := decoder.Decode(got, llr); !ok || !slices.Equal(got, sent) {
			t.Errorf("the run from %d was not recovered", start)
		}
	}
}

func TestNoInformationGivesNoCodeword(t *testing.T) {
	code := load(t, "n60").Code
	eachDecoder(t, code, func(t *testing.T, decoder nbldpc.Decoder) {
		for _, value := range []float64{0, math.NaN(), math.Inf(-1)} {
			if _, ok := decoder.Decode(make([]uint8, code.N), slices.Repeat([]float32{float32(value)}, 64*code.N)); ok {
				t.Errorf("a frame of %g decodes", value)
			}
		}
	})
}

func TestDecodeHasNoMemoryAndAllocatesNothing(t *testing.T) {
	p := load(t, "n60")
	channel := fectest.NewChannel(p.PN, -16, 1)
	llr, other := channel.Send(channel.Codeword(p.Code)), channel.Send(channel.Codeword(p.Code))
	eachDecoder(t, p.Code, func(t *testing.T, decoder nbldpc.Decoder) {
		first, second := make([]uint8, p.Code.N), make([]uint8, p.Code.N)
		firstIterations, _ := decoder.Decode(first, llr)
		if allocations := testing.AllocsPerRun(2, func() { decoder.Decode(second, other) }); allocations > 0 {
			t.Errorf("%g allocations per call", allocations)
		}
		if iterations, _ := decoder.Decode(second, llr); iterations != firstIterations || !slices.Equal(first, second) {
			t.Error("the result depends on the frame before")
		}
	})
}

func TestPatienceEndsAHopelessDecode(t *testing.T) {
	p := load(t, "n120")
	channel, decoder, word := fectest.NewChannel(p.PN, -20, 1), nbldpc.NewBP(p.Code, 100), make([]uint8, p.Code.N)
	llr := channel.Send(channel.Codeword(p.Code))
	if iterations, ok := decoder.Decode(word, llr); ok || iterations != 100 {
		t.Errorf("with no limit, it stopped after %d iterations", iterations)
	}
	decoder.SetPatience(5)
	if iterations, ok := decoder.Decode(word, llr); ok || iterations <= 5 || iterations > 25 {
		t.Errorf("with a patience of 5, it stopped after %d iterations", iterations)
	}
}

// The limits are about three standard deviations above the rates in docs/coding.md.
func TestErrorRates(t *testing.T) {
	if simd.Active() == simd.Portable {
		t.Skip("too slow without vector kernels")
	}
	for _, c := range []struct {
		operatingPoint
		frames int
		most   [2]int // lost by BP and by EMS
	}{
		{operatingPoint{"n60", -14}, 10000, [2]int{35, 62}},
		{operatingPoint{"n120", -12.6}, 5000, [2]int{21, 36}},
	} {
		p := load(t, c.profile)
		trials := []*fectest.Trial{{Code: p.Code, Decoder: decoders[0].make(p.Code)}, {Code: p.Code, Decoder: decoders[1].make(p.Code)}}
		fectest.NewChannel(p.PN, c.snrDB, 7).Run(c.frames, trials...)
		for i, trial := range trials {
			if lost := trial.Failed + trial.Wrong; lost > c.most[i] || lost == 0 {
				t.Errorf("%s lost %d of %d %s frames at %g dB, want 1 to %d", decoders[i].name, lost, c.frames, c.profile, c.snrDB, c.most[i])
			}
		}
	}
}
