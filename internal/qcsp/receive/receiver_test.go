package receive

import (
	"encoding/hex"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/airtest"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/qcsp/framesync"
	"github.com/gr-undertone/undertone/internal/simd"
	"github.com/gr-undertone/undertone/internal/testenv"
)

// receiveAll writes the samples in batches of the sizes that next gives.
func receiveAll(t testing.TB, config Config, samples []complex64, next func() int) ([]accept.Frame, Counts) {
	t.Helper()
	receiver, err := New(config)
	if err != nil {
		t.Fatal(err)
	}
	var frames []accept.Frame
	for len(samples) > 0 {
		count := min(next(), len(samples))
		frames, samples = append(frames, receiver.Write(samples[:count])...), samples[count:]
	}
	return append(frames, receiver.Finish()...), receiver.Counts
}

func decodeWith(t testing.TB, config Config, samples []complex64) []accept.Frame {
	t.Helper()
	frames, _ := receiveAll(t, config, samples, config.BatchSize)
	return frames
}

func defaultsFor(scene airtest.Scene) Config {
	return DefaultConfig(scene.Profile, scene.SamplesPerChip)
}

// expect decodes a scene, and allows that many lost frames but no wrong or repeated one.
func expect(t *testing.T, scene airtest.Scene, config Config, mayLose int) airtest.Score {
	t.Helper()
	samples, sent := scene.Capture()
	return expectFrames(t, sent, decodeWith(t, config, samples), mayLose)
}

func expectFrames(t *testing.T, sent, received []accept.Frame, mayLose int) airtest.Score {
	t.Helper()
	score := airtest.Compare(sent, received)
	if len(score.Lost) > mayLose || len(score.Wrong) > 0 || score.Repeated > 0 {
		t.Errorf("of %d frames, %d lost (%d allowed), %d wrong, %d repeated", len(sent), len(score.Lost), mayLose, len(score.Wrong), score.Repeated)
		for _, lost := range score.Lost[:min(len(score.Lost), 5)] {
			t.Logf("lost: sample %.1f, %.1f dB, cfo %.5f", lost.Sample, lost.SNRdB, lost.CFO)
		}
	}
	return score
}

func medianError(score airtest.Score, field func(accept.Frame) float64) float64 {
	errors := []float64{math.Inf(1)}
	for _, pair := range score.Pairs {
		errors = append(errors, math.Abs(field(pair[0])-field(pair[1])))
	}
	slices.Sort(errors)
	return errors[(len(errors)-1)/2]
}

func sampleOf(f accept.Frame) float64 { return f.Sample }
func snrOf(f accept.Frame) float64    { return f.SNRdB }
func cfoOf(f accept.Frame) float64    { return f.CFO }

func TestSensitivity(t *testing.T) {
	for _, c := range []struct {
		profile     string
		sps, snrDB  float64
		frames, may int
	}{{"n60", 1, -11.7, 400, 1}, {"n120", 1, -12.2, 200, 1}, {"stem", 4, -11.5, 200, 2}, {"n120", 4, -12.1, 100, 1}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			scene := airtest.New(c.profile, c.sps, c.frames, c.snrDB)
			expect(t, scene, defaultsFor(scene), c.may)
		})
	}
}

func TestEstimatesAtEveryRateAndLevel(t *testing.T) {
	for _, sps := range []float64{1, 2, 2.3, 3, 4.8, 8, 21.7} {
		for _, snrDB := range []float64{-10, -3, 10, 30} {
			scene := airtest.New("stem", sps, 7, snrDB)
			scene.MaxRotation = 2 * math.Pi * 64 * detect.DefaultMaxCFO
			score := expect(t, scene, defaultsFor(scene), 0)
			chips, decibels, cycles := medianError(score, sampleOf)/sps, medianError(score, snrOf), medianError(score, cfoOf)
			if chips > 0.05 || decibels > 0.7 || cycles > 1e-5 {
				t.Errorf("%g samples per chip, %g dB: median errors of %.3f chip, %.2f dB and %.1e cycles per chip", sps, snrDB, chips, decibels, cycles)
			}
		}
	}
}

func TestTheReferenceBurst(t *testing.T) {
	raw, err := os.ReadFile(testenv.Shared(t, "data/qcsp/sent_burst.i8"))
	if err != nil {
		t.Fatal(err)
	}
	var samples []complex64
	for _, chip := range raw {
		samples = append(samples, complex(float32(int8(chip)), 0))
	}
	simd.EachLevel(func(level simd.Level) {
		frames := decodeWith(t, defaultsFor(airtest.New("passed", 1, 0, 0)), samples)
		if len(frames) != 10 {
			t.Fatalf("%v: %d frames, want 10", level, len(frames))
		}
		for i, frame := range frames {
			if hex.EncodeToString(frame.Payload) != "35cd19c7ac3505a5e5954251cc8d37" || frame.Sample != float64(6000+7840*i) {
				t.Errorf("%v: frame %d is %x at %g", level, i, frame.Payload, frame.Sample)
			}
		}
	})
}

func TestEveryKernelLevelDecodes(t *testing.T) {
	scene := airtest.New("n60", 3, 5, -10.5)
	simd.EachLevel(func(simd.Level) { expect(t, scene, defaultsFor(scene), 0) })
}

func TestTheThesisMethods(t *testing.T) {
	ml := framesync.ML
	for _, methods := range [][3]framesync.Method{
		{framesync.WOM, framesync.VNB, framesync.PM}, {framesync.OM, framesync.SB, framesync.DM},
		{framesync.WOM, framesync.FCI, framesync.DM}, {framesync.WOM, ml, ml}, {ml, framesync.VNB, ml}, {ml, ml, framesync.PM}, {ml, ml, ml},
	} {
		for _, sps := range []float64{1, 4} {
			t.Run(fmt.Sprint(methods, sps), func(t *testing.T) {
				scene := airtest.New("n60", sps, 20, -9.75)
				config := defaultsFor(scene)
				config.Score, config.FalseAlarm, config.Subtract, config.Decode.Algorithm = detect.Peak, 1e-6, false, accept.EMS
				config.Sync.SymbolTiming, config.Sync.ChipTiming, config.Sync.Phase = methods[0], methods[1], methods[2]
				if score := expect(t, scene, config, 0); medianError(score, cfoOf) > 2e-5 {
					t.Errorf("the median carrier error is %.1e", medianError(score, cfoOf))
				}
			})
		}
	}
}

func colliding(frames int) airtest.Scene {
	scene, random := airtest.New("stem", 4, frames, 0), rand.New(rand.NewPCG(1, 1))
	for i := range scene.SNRdB {
		scene.SNRdB[i] = -8 + 12*random.Float64()
	}
	scene.Gap = -0.5
	return scene
}

func TestCollisions(t *testing.T) {
	scene := colliding(100)
	expect(t, scene, defaultsFor(scene), 3)
}

func TestAWeakFrameUnderAStrongOne(t *testing.T) {
	scene := airtest.New("stem", 4, 2, 20)
	for seed := range uint64(6) {
		scene.SNRdB[1], scene.Gap, scene.Seed = -8, -0.9, seed
		config := defaultsFor(scene)
		expect(t, scene, config, 0)
		config.Subtract = false
		if score := expect(t, scene, config, 1); len(score.Lost) != 1 {
			t.Error("the weak frame decoded without subtraction, so this test shows nothing")
		}
	}
}

func TestStrongAndWeakNeighbours(t *testing.T) {
	for _, sps := range []float64{1, 4} {
		for _, gap := range []float64{0, 0.05, 0.5} {
			for _, subtract := range []bool{false, true} {
				t.Run(fmt.Sprint(sps, gap, subtract), func(t *testing.T) {
					scene := airtest.New("stem", sps, 0, 0)
					scene.SNRdB = []float64{-9, 40, -9, -9, 40, 40, -9, 20, -9, 5, -9, 0, 10, 20, 30, -9, -4, -9}
					scene.Gap, scene.Edge = gap, 0
					config := defaultsFor(scene)
					config.Subtract = subtract
					expect(t, scene, config, 0)
				})
			}
		}
	}
}

func TestFramesDependOnNeitherCutsNorCores(t *testing.T) {
	collisions, weak, wide := colliding(50), airtest.New("n60", 1, 40, -12), airtest.New("stem", 4.8, 30, -10)
	wide.Channel = channel.Config{DCPower: 10, ImpulseRate: 1e-3, ImpulsePower: 1e3}
	for i, scene := range []airtest.Scene{collisions, weak, wide} {
		samples, _ := scene.Capture()
		config, random := defaultsFor(scene), rand.New(rand.NewPCG(2, 2))
		if i == 2 {
			config.MaxCFO, config.Offset = 0.016, 1e-4
		}
		want, wantCounts := receiveAll(t, config, samples, func() int { return 1 + random.IntN(1<<random.IntN(16)) })
		for _, config.Workers = range []int{1, 2, 7} {
			got, counts := receiveAll(t, config, samples, func() int { return len(samples)/2 + 1 })
			if !reflect.DeepEqual(got, want) || counts != wantCounts || len(want) < 25 {
				t.Errorf("scene %d, %d workers: %+v, but %+v when cut at random", i, config.Workers, counts, wantCounts)
			}
		}
	}
}

func TestAWideCarrierSearch(t *testing.T) {
	scene := airtest.New("n60", 4, 12, -10.5)
	scene.MaxRotation = 2 * math.Pi * 64 * 0.04
	config := defaultsFor(scene)
	config.MaxCFO, config.Workers = 0.04, 2
	expect(t, scene, config, 0)
}

func TestANarrowCarrierSearch(t *testing.T) {
	for _, maxCFO := range []float64{0, 0.001, 0.003} {
		scene := airtest.New("n60", 2, 30, 10)
		scene.MaxRotation = 2*math.Pi*64*maxCFO + 1e-9
		config := defaultsFor(scene)
		config.MaxCFO, config.Subtract = maxCFO, false
		expect(t, scene, config, 0)
	}
}

func TestAnyGain(t *testing.T) {
	scene := airtest.New("stem", 4, 4, -10)
	for _, scene.Channel.ReceiverGainDB = range []float64{-500, -120, 90, 500} {
		expect(t, scene, defaultsFor(scene), 0)
	}
}

func TestNoFramesWhereThereAreNone(t *testing.T) {
	noise := make([]complex64, 1<<20)
	channel.NewRandom(1, "test").AddNoise(noise, 1)
	bursts := slices.Clone(noise[:1<<18])
	for i := 0; i < len(bursts); i += 20000 {
		clear(bursts[i:min(i+i/40, len(bursts))])
	}
	chips := slices.Clone(noise[:1<<17])
	for i := range chips {
		chips[i] = complex(float32(math.Copysign(1, float64(real(chips[i])))), 0)
	}
	for name, samples := range map[string][]complex64{
		"nothing": nil, "one sample": {1}, "zeros": make([]complex64, 1<<16), "DC": slices.Repeat([]complex64{1i}, 1<<16),
		"noise": noise, "noise and zeros": bursts, "random chips": chips,
	} {
		for _, sps := range []float64{1, 4} {
			if frames := decodeWith(t, defaultsFor(airtest.New("n60", sps, 0, 0)), samples); len(frames) > 0 {
				t.Errorf("%s at %g samples per chip gave %x", name, sps, frames[0].Payload)
			}
		}
	}
}

func TestTheWrongProfileGivesNothing(t *testing.T) {
	samples, _ := airtest.New("stem", 2, 10, 20).Capture()
	for _, name := range []string{"passed", "n60", "n120"} {
		if frames := decodeWith(t, defaultsFor(airtest.New(name, 2, 0, 0)), samples); len(frames) > 0 {
			t.Errorf("%s read %x in stem's frames", name, frames[0].Payload)
		}
	}
}

func TestFramesSurviveUnusableSamples(t *testing.T) {
	scene := airtest.New("stem", 4, 6, -8)
	samples, sent := scene.Capture()
	for i := 100; i < len(samples); i += 3001 {
		samples[i] = complex([]float32{float32(math.NaN()), float32(math.Inf(-1)), 3e38, 1e20}[i%4], 0)
	}
	expectFrames(t, sent, decodeWith(t, defaultsFor(scene), samples), 0)
}

func TestABacklogShedsTheWeakestFirst(t *testing.T) {
	scene := airtest.New("stem", 2, 0, 0)
	scene.SNRdB = []float64{-11, 0, -11, 0, -11, 0}
	samples, sent := scene.Capture()
	receiver, _ := New(defaultsFor(scene))
	receiver.Backlog = 0.85
	score := expectFrames(t, sent, append(receiver.Write(samples), receiver.Finish()...), 3)
	if len(score.Lost) != 3 || slices.ContainsFunc(score.Lost, func(f accept.Frame) bool { return f.SNRdB == 0 }) || receiver.Counts.Shed < 3 {
		t.Errorf("lost %d frames, with counts %+v; want the three weak ones shed", len(score.Lost), receiver.Counts)
	}
}
