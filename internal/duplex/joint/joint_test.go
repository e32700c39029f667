package joint_test

import (
	"math"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/duplex/joint"
	"github.com/gr-undertone/undertone/internal/duplex/scene"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/testenv"
)

// setUp is the thesis's link: K=128 at rate 1/2, pedestrian taps, and an echo of 3 taps at 30 dB.
func setUp(kind joint.Kind, method joint.Method, snrDB float64, profile channel.Profile) (joint.Config, *scene.Scene) {
	code, _ := joint.NewCode(128, 0.5, nil)
	format := joint.NewFormat(0, 4, code.CodedBits())
	if !kind.UsesPilots() {
		format = format.Blind()
	}
	air := scene.Config{
		Format: format, Profile: profile, Power: channel.Power(snrDB), Normalise: true,
		Interferers: []scene.Interferer{{Power: 1000, Taps: 3, Known: true}},
	}
	return joint.Config{Kind: kind, Method: method, Code: code, Format: format, Taps: len(profile), EchoTaps: 3}, scene.New(air, code.NewEncoder())
}

var pedestrian, _ = channel.ITU("pedestrian-a", 0)

func TestTheCodeAloneSettlesPhaseAndDelay(t *testing.T) {
	for _, method := range []joint.Method{joint.Improved, joint.Printed} {
		for _, kind := range []joint.Kind{joint.Blind, joint.JointBlind, joint.Partial} {
			for delay := range 4 {
				profile := make(channel.Profile, 4)
				profile[delay] = 1
				config, frame := setUp(kind, method, 15, profile)
				receiver, random := joint.New(config), channel.NewRandom(1, "frames")
				for range 8 {
					frame.Draw(random)
					result := receiver.Receive(frame.Observation)
					if !result.OK || frame.BitErrors(result.Message) > 0 || scene.SquaredError(frame.Channel, result.Channel, channel.Power(15)) > 0.03 {
						t.Fatalf("%s %s: the channel %.2f was taken for %.2f", method, kind, frame.Channel, result.Channel)
					}
				}
			}
		}
	}
}

// Least squares on n samples misses each tap by the variance of what it leaves out, over n.
func TestChannelErrorsMeetLeastSquares(t *testing.T) {
	const frames, snr = 300, 10.0
	for kind, disturbance := range map[joint.Kind]float64{joint.Blind: 1 + snr, joint.JointBlind: 1, joint.JointSemiBlind: 1} {
		config, frame := setUp(kind, joint.Improved, 10, pedestrian)
		receiver, random := joint.New(config), channel.NewRandom(1, "frames")
		var echo, wanted, noise float64
		for range frames {
			frame.Draw(random)
			result := receiver.Receive(frame.Observation)
			echo += scene.SquaredError(frame.Paths[0], result.Echo, 1000) / frames
			wanted += scene.SquaredError(frame.Channel, result.Channel, snr) / frames
			noise += result.Noise / frames
		}
		near := func(got, want float64) bool { return math.Abs(10*math.Log10(got/want)) < 0.7 }
		samples := float64(config.Samples())
		if !near(echo, 3*disturbance/1000/samples) || kind.HasFeedback() && !(near(wanted, 4/snr/samples) && near(noise, 1)) {
			t.Errorf("%s: the errors are %g and %g, and the noise %g", kind, echo, wanted, noise)
		}
	}
}

func TestAFrameOwesNothingToTheLast(t *testing.T) {
	for _, method := range joint.Methods {
		for _, kind := range joint.Kinds {
			config, frame := setUp(joint.Kind(kind), joint.Method(method), 3, pedestrian)
			config.Attempts, config.Passes = 3, 4
			used, random := joint.New(config), channel.NewRandom(1, "frames")
			for range 6 {
				frame.Draw(random)
				got, want := used.Receive(frame.Observation), joint.New(config).Receive(frame.Observation)
				if !slices.Equal(got.Message, want.Message) || !slices.Equal(got.Channel, want.Channel) {
					t.Fatalf("%s %s: a used receiver gives %v, and a new one %v", method, kind, got.Channel, want.Channel)
				}
			}
			if allocations := testing.AllocsPerRun(3, func() { used.Receive(frame.Observation) }); allocations > 0 {
				t.Errorf("%s %s: %g allocations a frame", method, kind, allocations)
			}
		}
	}
}

func TestSilenceIsNoFrame(t *testing.T) {
	for _, method := range joint.Methods {
		for _, kind := range joint.Kinds {
			config, frame := setUp(joint.Kind(kind), joint.Method(method), 0, pedestrian)
			config.Attempts, config.TrackCarrier = 2, true
			result := joint.New(config).Receive(frame.Observation)
			if result.OK || !linalg.IsFinite(linalg.Energy(result.Channel)+linalg.Energy(result.Echo)+result.Noise+result.Frequency) {
				t.Errorf("%s %s: %+v", method, kind, result)
			}
		}
	}
}

// The recursion is written here as the standard prints it, on arrays.
func TestFramesFollowTheGoldSequence(t *testing.T) {
	gold := func(seed, length int) (signs []float64) {
		x1, x2 := make([]int, 1631+length), make([]int, 1631+length)
		for x1[0] = 1; seed > 0; seed &= seed - 1 {
			x2[int(math.Log2(float64(seed&-seed)))] = 1
		}
		for n := range 1600 + length {
			x1[n+31], x2[n+31] = (x1[n+3]+x1[n])%2, (x2[n+3]+x2[n+2]+x2[n+1]+x2[n])%2
			if n >= 1600 {
				signs = append(signs, float64(1-2*((x1[n]+x2[n])%2))/math.Sqrt2)
			}
		}
		return signs
	}
	const id = 1234
	symbols, want := make([]complex128, 50), append(gold(2*id+1, 40), gold(2*id+2, 60)...)
	joint.NewFormat(id, 20, 60).Modulate(symbols, make([]uint8, 60))
	for i, symbol := range symbols {
		if symbol != complex(want[2*i], want[2*i+1]) {
			t.Fatalf("symbol %d is %v", i, symbol)
		}
	}
}

// BenchmarkReceivers runs K=128 at 10 dB. Feedback gets 4 passes, all of which run under "every-pass".
func BenchmarkReceivers(b *testing.B) {
	for _, variant := range []string{"improved", "every-pass", "printed"} {
		for _, kind := range joint.Kinds {
			config, _ := setUp(joint.Kind(kind), joint.Improved, 10, pedestrian)
			if config.Passes, config.EveryPass = 4, variant == "every-pass"; variant == "printed" {
				config.Method = joint.Printed
			}
			if config.EveryPass && !config.Kind.HasFeedback() {
				continue
			}
			b.Run(variant+"/"+kind, func(b *testing.B) {
				frames, random := make([]*scene.Scene, 1000), channel.NewRandom(1, "frames")
				for i := range frames {
					_, frames[i] = setUp(config.Kind, config.Method, 10, pedestrian)
					frames[i].Draw(random)
				}
				receiver, wrong := joint.New(config), 0
				b.ReportAllocs()
				began := testenv.ProcessorTime()
				for i := 0; b.Loop(); i++ {
					frame := frames[i%len(frames)]
					wrong += min(frame.BitErrors(receiver.Receive(frame.Observation).Message), 1)
				}
				b.ReportMetric(float64(b.N)/(testenv.ProcessorTime()-began).Seconds(), "frames/s")
				b.ReportMetric(float64(wrong)/float64(b.N), "wrong")
			})
		}
	}
}
