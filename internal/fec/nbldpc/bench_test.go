package nbldpc_test

import (
	"fmt"
	"testing"

	"github.com/gr-undertone/undertone/internal/cputime"
	"github.com/gr-undertone/undertone/internal/fec/construct"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/fec/gf"
	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/sequence"
	"github.com/gr-undertone/undertone/internal/simd"
)

var decoders = []struct {
	name string
	make func(*nbldpc.Code) nbldpc.Decoder
}{
	{"BP", func(code *nbldpc.Code) nbldpc.Decoder { return nbldpc.NewBP(code, 100) }},
	{"EMS", func(code *nbldpc.Code) nbldpc.Decoder {
		return nbldpc.NewEMS(code, nbldpc.EMSOptions{ListSize: 20, Offset: 1, Iterations: 30})
	}},
	{"MinMax", func(code *nbldpc.Code) nbldpc.Decoder { return nbldpc.NewMinMax(code, 30) }},
}

func load(t testing.TB, name string) *profile.Profile {
	t.Helper()
	p, err := profile.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

type operatingPoint struct {
	profile string
	snrDB   float64
}

// eachSetting runs a benchmark for each decoder at each point.
func eachSetting(b *testing.B, points []operatingPoint, run func(*testing.B, *nbldpc.Code, nbldpc.Decoder, *fectest.Channel)) {
	for _, point := range points {
		p := load(b, point.profile)
		for _, decoder := range decoders {
			b.Run(fmt.Sprintf("%s/%s/%gdB", decoder.name, point.profile, point.snrDB), func(b *testing.B) {
				run(b, p.Code, decoder.make(p.Code), fectest.NewChannel(p.PN, point.snrDB, 2022))
			})
		}
	}
}

func BenchmarkDecode(b *testing.B) {
	eachSetting(b, []operatingPoint{{"n60", -13}, {"n120", -12}}, func(b *testing.B, code *nbldpc.Code, decoder nbldpc.Decoder, channel *fectest.Channel) {
		frames, decoded := make([][]float32, 500), make([]uint8, code.N)
		for i := range frames {
			frames[i] = channel.Send(channel.Codeword(code))
		}
		simd.EachLevel(func(level simd.Level) {
			b.Run(level.String(), func(b *testing.B) {
				total := 0
				for i := 0; b.Loop(); i++ {
					iterations, _ := decoder.Decode(decoded, frames[i%len(frames)])
					total += iterations
				}
				b.ReportMetric(float64(total)/float64(b.N), "iterations/frame")
			})
		})
	})
}

// BenchmarkErrorRate counts lost frames; -benchtime 100000x sets how many are sent.
func BenchmarkErrorRate(b *testing.B) {
	points := []operatingPoint{{"n60", -14}, {"n120", -12.6}, {"n120", -12.3}, {"n120", -12.2}}
	eachSetting(b, points, func(b *testing.B, code *nbldpc.Code, decoder nbldpc.Decoder, channel *fectest.Channel) {
		trial := &fectest.Trial{Code: code, Decoder: decoder}
		channel.Run(b.N, trial)
		b.ReportMetric(float64(trial.Failed), "failed")
		b.ReportMetric(float64(trial.Wrong), "wrong")
		b.ReportMetric(float64(trial.Iterations)/float64(b.N), "iterations/frame")
	})
}

func BenchmarkIteration(b *testing.B) {
	eachSetting(b, []operatingPoint{{"n60", -20}, {"n120", -20}}, timeIterations)
}

// timeIterations times a frame that never decodes, which is most of what a receiver tries.
func timeIterations(b *testing.B, code *nbldpc.Code, decoder nbldpc.Decoder, channel *fectest.Channel) {
	llr, decoded := channel.Send(channel.Codeword(code)), make([]uint8, code.N)
	simd.EachLevel(func(level simd.Level) {
		b.Run(level.String(), func(b *testing.B) {
			total, before := 0, cputime.Used()
			for b.Loop() {
				iterations, _ := decoder.Decode(decoded, llr)
				total += iterations
			}
			b.ReportMetric(float64(cputime.Used()-before)/float64(total), "ns/op")
		})
	})
}

// BenchmarkPatience shows what giving up early loses on weak frames, and saves on hopeless ones.
func BenchmarkPatience(b *testing.B) {
	p, patiences := load(b, "n120"), []int{0, 20, 10, 5, 3}
	var weak, hopeless []*fectest.Trial
	for _, patience := range patiences {
		decoder := nbldpc.NewBP(p.Code, 100)
		decoder.SetPatience(patience)
		weak = append(weak, &fectest.Trial{Code: p.Code, Decoder: decoder})
		hopeless = append(hopeless, &fectest.Trial{Code: p.Code, Decoder: decoder})
	}
	channel := fectest.NewChannel(p.PN, -12.6, 1)
	for b.Loop() {
		channel.Run(1, weak...)
	}
	fectest.NewChannel(p.PN, -15, 1).Run(1000, hopeless...)
	for i, patience := range patiences {
		b.Logf("patience %d: %d lost; %.1f iterations on a hopeless frame", patience, weak[i].Failed+weak[i].Wrong, float64(hopeless[i].Iterations)/1000)
	}
}

// BenchmarkFields times an iteration of a code of 60 symbols and rate 1/3 in each field.
func BenchmarkFields(b *testing.B) {
	for q := 16; q <= gf.MaxSize; q *= 2 {
		code := fectest.Must(construct.Build(construct.Options{FieldSize: q, N: 60, K: 20, ColumnDegree: 2}))
		channel := fectest.NewChannel(fectest.Must(sequence.Spreading(q, 0)), -30, 1)
		for _, decoder := range decoders {
			b.Run(fmt.Sprintf("%s/GF%d", decoder.name, q), func(b *testing.B) { timeIterations(b, code, decoder.make(code), channel) })
		}
	}
}
