package idd

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"math/cmplx"
	"testing"

	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/mimo"
	"github.com/gr-undertone/undertone/internal/testenv"
)

var usual = Config{Streams: 2, PayloadBytes: 256, Pilots: 64, Modulation: mimo.QPSK, Code: Recursive, Constraint: 5}

func formatOf(config Config) *Format {
	format, err := NewFormat(config)
	if err != nil {
		panic(err)
	}
	return format
}

func frameOf(format *Format, dst []complex64, payload []byte) []complex64 {
	bits, _ := format.Bits(payload)
	return format.Modulate(dst, bits)
}

func mixed(random *channel.Random, outputs, inputs int, items []complex64) []complex64 {
	h := linalg.New(outputs, inputs)
	channel.Draw(h.Data, random, nil)
	return mimo.NewMixer(h).Apply(items)
}

// Frames that were recorded must stay readable, so these sums may never change.
func TestFramesStayAsTheyAre(t *testing.T) {
	for code, want := range map[string]uint32{Recursive: 0x10a79db8, FeedForward: 0xa6a22278, Turbo: 0x401828ce, TurboThird: 0xb7683f9d} {
		config := usual
		config.Code, config.Modulation, config.Seed = code, mimo.QAM16, 7
		if got := crc32.ChecksumIEEE(fmt.Appendf(nil, "%.3f", frameOf(formatOf(config), nil, make([]byte, 256)))); got != want {
			t.Errorf("%s: the sum is %#x", code, got)
		}
	}
}

func TestPilotsAreOrthogonal(t *testing.T) {
	config := usual
	config.Streams, config.Pilots = mimo.MaxStreams, 3*PilotStep
	pilots := formatOf(config).PilotSymbols
	for _, off := range pilots.MulAdjoint(pilots).Plus(-float64(config.Pilots), linalg.Identity(config.Streams)).Data {
		if cmplx.Abs(off) > 1e-12 {
			t.Fatalf("a product is off by %g", off)
		}
	}
}

func TestAnyFrameComesBack(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		payload := rapid.SliceOfN(rapid.Byte(), 1, 40).Draw(t, "payload")
		config := Config{Streams: rapid.IntRange(1, mimo.MaxStreams).Draw(t, "streams"), PayloadBytes: len(payload), Seed: rapid.Uint64().Draw(t, "seed"),
			Modulation: rapid.SampledFrom([]mimo.Modulation{mimo.QPSK, mimo.QAM16}).Draw(t, "modulation"),
			Code:       rapid.SampledFrom([]string{Recursive, FeedForward, Turbo, TurboThird}).Draw(t, "code"), Constraint: rapid.IntRange(3, 9).Draw(t, "constraint")}
		if config.Code == Turbo || config.Code == TurboThird {
			config.Constraint = 3 + config.Constraint%3
		}
		antennas, start := config.Streams+rapid.IntRange(0, 3).Draw(t, "spare antennas"), rapid.IntRange(0, 100).Draw(t, "start")
		config.Pilots = LeastPilots(config.Streams, antennas, 0)
		sent := frameOf(formatOf(config), make([]complex64, start*config.Streams), payload)
		gain := complex64(complex(channel.Amplitude(rapid.Float64Range(-200, 200).Draw(t, "gain")), 0))
		for i := range sent {
			sent[i] *= gain
		}
		receiver := NewReceiver(NewLoop(formatOf(config), Options{Iterations: 3, TurboIterations: 2}), antennas, 0, 0)
		frames := receiver.Process(mixed(channel.NewRandom(config.Seed, "test"), antennas, config.Streams, sent), nil)
		if len(frames) != 1 || !frames[0].Intact || frames[0].Start != int64(start) || !bytes.Equal(frames[0].Payload, payload) {
			t.Fatalf("got %d frames: %+.200v", len(frames), fmt.Sprint(frames))
		}
	})
}

func TestSingularChannelGivesNoNaN(t *testing.T) {
	sent := frameOf(formatOf(usual), nil, make([]byte, 256))
	heard := mimo.NewMixer(linalg.FromRows([][]complex128{{1, 1}, {2i, 2i}, {0, 0}})).Apply(sent)
	receiver := NewReceiver(NewLoop(formatOf(usual), Options{Iterations: 5}), 3, 1, 0)
	frames := receiver.Process(heard, make([]complex64, len(heard)/3))
	if len(frames) != 1 || !linalg.IsFinite(frames[0].SNR()+linalg.Energy(frames[0].Channel.Data)) {
		t.Fatalf("got %d frames: %+.200v", len(frames), fmt.Sprint(frames))
	}
	for _, llr := range receiver.Detected {
		if !linalg.IsFinite(float64(llr)) {
			t.Fatalf("an LLR is %g", llr)
		}
	}
}

// The threshold is for 1e-8, which is beyond a test; but the law behind it can be checked further in.
func TestNoiseScoresAsTheThresholdAssumes(t *testing.T) {
	const items, antennas = 100000, 4
	random, f := channel.NewRandom(1, "test"), newFinder(formatOf(usual), antennas, 0)
	loud := make([]complex64, 2*items)
	random.AddNoise(loud, 1e6)
	heard := mixed(random, antennas, 2, loud)
	random.AddNoise(heard, 1)
	rare, above := threshold(2, antennas, usual.Pilots, 1e-3), 0
	for ; len(heard) >= antennas*f.span(); heard = heard[antennas*len(f.scores):] {
		for _, score := range f.score(heard[:antennas*f.span()], nil) {
			if score > rare {
				above++
			}
		}
	}
	if above < 40 || above > 120 {
		t.Errorf("%d of %d scores are above the level for one in a thousand", above, items)
	}
}

// BenchmarkReceiver times finding, estimating and all five iterations, on a 2 x 4 QPSK link.
func BenchmarkReceiver(b *testing.B) {
	const frames = 20
	random, format := channel.NewRandom(1, "test"), formatOf(usual)
	var sent []complex64
	for range frames {
		sent = frameOf(format, sent, make([]byte, usual.PayloadBytes))
	}
	heard, own := mixed(random, 4, 2, sent), make([]complex64, len(sent))
	random.AddNoise(heard, 0.1)
	random.AddNoise(own, 1)
	for i, echo := range mixed(random, 4, 2, own) {
		heard[i] += echo
	}
	run := func(name string, refs int, exhaust bool) {
		b.Run(name, func(b *testing.B) {
			receiver := NewReceiver(NewLoop(format, Options{Iterations: 5, Exhaust: exhaust}), 4, refs, 0)
			intact, start := 0, testenv.ProcessorTime()
			for b.Loop() {
				for _, frame := range receiver.Process(heard, own[:len(own)/2*refs]) {
					if frame.Intact {
						intact++
					}
				}
			}
			b.ReportMetric(float64(intact*8*usual.PayloadBytes)/(testenv.ProcessorTime()-start).Seconds()/1e6, "Mbit/s")
		})
	}
	run("5-iterations", 0, true)
	run("5-iterations-with-ref", 2, true)
	run("until-the-crc-holds", 0, false)
}

func BenchmarkSearch(b *testing.B) {
	noise, receiver := make([]complex64, 4*8192), NewReceiver(NewLoop(formatOf(usual), Options{Iterations: 5}), 4, 0, 0)
	channel.NewRandom(1, "test").AddNoise(noise, 1)
	start := testenv.ProcessorTime()
	for b.Loop() {
		receiver.Process(noise, nil)
	}
	b.ReportMetric(float64(b.N*len(noise)/4)/(testenv.ProcessorTime()-start).Seconds()/1e6, "Mitems/s")
}
