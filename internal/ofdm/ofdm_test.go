package ofdm_test

import (
	"bytes"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/dsp/window"
	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/ofdm/ofdmtest"
	"github.com/gr-undertone/undertone/internal/simd"
	"github.com/gr-undertone/undertone/internal/testenv"
)

// The training of IEEE 802.11a's worked example (Annex G), in time. The long symbol's second half mirrors its first.
var (
	standardShort = []complex128{
		.046 + .046i, -.132 + .002i, -.013 - .079i, .143 - .013i, .092, .143 - .013i, -.013 - .079i, -.132 + .002i,
		.046 + .046i, .002 - .132i, -.079 - .013i, -.013 + .143i, .092i, -.013 + .143i, -.079 - .013i, .002 - .132i,
	}
	standardLongHalf = []complex128{
		.156, -.005 - .120i, .040 - .111i, .097 + .083i, .021 + .028i, .060 - .088i, -.115 - .055i, -.038 - .106i,
		.098 - .026i, .053 + .004i, .001 - .115i, -.137 - .047i, .024 - .059i, .059 - .015i, -.022 + .161i, .119 - .004i,
		.062 - .062i, .037 + .098i, -.057 + .039i, -.131 + .065i, .082 + .092i, .070 + .014i, -.060 + .081i, -.056 - .022i,
		-.035 - .151i, -.122 - .017i, -.127 - .021i, .075 - .074i, -.003 + .054i, -.092 + .115i, .092 + .106i, .012 + .098i, -.156,
	}
)

func TestTrainingAndPilotsAreThoseOf80211a(t *testing.T) {
	format := ofdm.Format{Symbols: 1}
	sent := ofdmtest.Packets(1, format, false, 1)[format.Lead():]
	for n := range ofdm.PreambleLength {
		want := standardShort[n%16]
		if k := n % 64; n >= 480 && k <= 32 {
			want = standardLongHalf[k]
		} else if n >= 480 {
			want = cmplx.Conj(standardLongHalf[64-k])
		}
		if got := linalg.Scale(complex128(sent[2*n]), math.Sqrt(52)/64); cmplx.Abs(got-want) > 0.0008 {
			t.Fatalf("base sample %d is %.3f, want %.3f", n, got, want)
		}
	}
	for symbol, polarity := range []complex64{1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, -1, 1, 1, -1, 1, -1, -1, 1, 1} {
		if ofdm.Pilot(symbol, 0) != polarity || ofdm.Pilot(symbol+127, 3) != -polarity {
			t.Errorf("the pilots of symbol %d are wrong", symbol)
		}
	}
}

// maskAt is 802.11g's limit at that many MHz from the centre, in dB relative to the peak.
func maskAt(offset float64) float64 {
	return -20*max(0, min((offset-9)/2, 1)) - 8*max(0, (offset-11)/9)
}

// density is Welch's estimate, at the standard's resolution of about 100 kHz if size is 512.
func density(samples []complex64, size int) []float64 {
	powers := make([]float64, size)
	for ; len(samples) >= size; samples = samples[size/2:] {
		for bin, value := range fourier.CoefficientsRadix2(window.HannComplex(linalg.Widen(samples[:size]))) {
			powers[bin] += linalg.Power(value)
		}
	}
	return powers
}

func TestSpectrumMeetsThe80211gMask(t *testing.T) {
	for _, cpnr := range []bool{false, true} {
		packets := ofdmtest.Packets(1, ofdm.Format{Symbols: 100}, cpnr, 5)
		for name, samples := range map[string][]complex64{
			"packets": packets, "long training": packets[ofdm.Tail+2*ofdm.LongStart-32:][:512],
			"short packets": ofdmtest.Packets(1, ofdm.Format{Symbols: 1}, cpnr, 20),
		} {
			powers := density(samples, 512)
			for bin, power := range powers {
				offset := float64(min(bin, 512-bin)) * 40 / 512
				if level := ofdm.Decibels(power, slices.Max(powers)); level > maskAt(offset) {
					t.Errorf("%s, cpnr %v: %.1f dB at %.2f MHz", name, cpnr, level, offset)
				}
			}
		}
		if power := ofdmtest.PowerDB(packets[ofdm.Tail:][:17536]); math.Abs(power) > 0.1 {
			t.Errorf("the power is %.2f dB", power)
		}
	}
}

func tone(carrier float64, count int) []complex64 {
	samples := slices.Repeat([]complex64{1}, count)
	ofdm.Rotate(samples, carrier/128, 0)
	return samples
}

func TestHalfBandsAreFlatOnTheirTones(t *testing.T) {
	for sharp, edge := range map[bool]int{false: ofdm.EdgeCarrier, true: ofdm.ExtendedEdge} {
		filter := ofdm.NewHalfBand(sharp)
		for carrier := -edge; carrier <= edge; carrier++ {
			want := tone(float64(carrier), 602)
			base := filter.Decimate(nil, want)
			got := filter.Interpolate(nil, base)
			if miss := max(cmplx.Abs(complex128(base[150]-want[300])), cmplx.Abs(complex128(got[301]-want[301]))); miss > 0.002 {
				t.Errorf("sharp %v: carrier %d is off by %.2g", sharp, carrier, miss)
			}
		}
	}
}

func TestBandMeterTakesTheOccupiedCarriers(t *testing.T) {
	for carrier, want := range map[float64]float64{0: 1, -13: 1, 24: 1, -29: 0, 32: 0, 45: 0} {
		samples := tone(carrier, 20000)
		if share := ofdm.NewBandMeter().Energy(samples) / simd.SumSquares(samples); math.Abs(share-want) > 0.01 {
			t.Errorf("carrier %g counts for %.3f", carrier, share)
		}
	}
}

func TestConstellationsAreGrayAndOfUnitPower(t *testing.T) {
	for _, name := range ofdm.Modulations {
		c := ofdm.NewConstellation(name)
		if power := ofdmtest.PowerDB(c.Points); math.Abs(power) > 1e-4 {
			t.Errorf("%s has a power of %g dB", name, power)
		}
		step := 2 * math.Abs(float64(real(c.Points[c.Decide(1e-3)])))
		for label, point := range c.Points {
			for _, move := range []complex128{1, -1, 1i, -1i} {
				near, next := c.Decide(point+complex64(linalg.Scale(move, 0.49*step))), c.Decide(point+complex64(linalg.Scale(move, step)))
				if int(near) != label || bits.OnesCount8(near^next) > 1 {
					t.Errorf("%s: around %d lie %d and %d", name, label, near, next)
				}
			}
		}
	}
	// The standard's 16-QAM maps the bits 1001 to 3 - j.
	if point := ofdm.NewConstellation("16qam").Points[0b1001]; cmplx.Abs(linalg.Scale(complex128(point), math.Sqrt(10))-(3-1i)) > 1e-5 {
		t.Errorf("1001 is %v", point)
	}
}

func TestPayloadsRoundTripAndDamageShows(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		framing := ofdm.NewFraming(rapid.IntRange(2, 9).Draw(t, "symbols"), ofdm.NewConstellation(rapid.SampledFrom(ofdm.Modulations).Draw(t, "modulation")))
		payload := rapid.SliceOfN(rapid.Byte(), 0, framing.Capacity()).Draw(t, "payload")
		labels, err := framing.Pack(nil, payload)
		if back, intact := framing.Unpack(labels); err != nil || !intact || !bytes.Equal(back, payload) {
			t.Fatalf("got %x, intact %v, error %v", back, intact, err)
		}
		labels[rapid.IntRange(0, 8).Draw(t, "damaged")] ^= 1
		if _, intact := framing.Unpack(labels); intact {
			t.Fatal("a wrong bit went unnoticed")
		}
		if _, err := framing.Pack(nil, make([]byte, framing.Capacity()+1)); err == nil {
			t.Fatal("too long a payload was taken")
		}
	})
}

func FuzzUnpack(f *testing.F) {
	framing := ofdm.NewFraming(2, ofdm.NewConstellation("64qam"))
	packed, _ := framing.Pack(nil, []byte("seed"))
	f.Add(packed)
	f.Fuzz(func(t *testing.T, data []byte) {
		labels := make([]uint8, 2*ofdm.DataCarriers)
		for i := range copy(labels, data) {
			labels[i] %= 64
		}
		if payload, _ := framing.Unpack(labels); len(payload) > framing.Capacity() {
			t.Fatalf("%d bytes", len(payload))
		}
	})
}

func findAll(format ofdm.Format, samples []complex64) (packets []ofdm.Packet) {
	finder := ofdm.NewFinder(format)
	finder.Write(samples)
	finder.Finish()
	for packet, ok := finder.Next(0); ok; packet, ok = finder.Next(0) {
		packets = append(packets, packet)
	}
	return packets
}

func TestFinderPlacesPacketsAtTheNoiseLevel(t *testing.T) {
	format := ofdm.Format{Symbols: 3}
	for i, frequency := range []float64{0, 0.0003, -0.004, 0.014} {
		delay := 37 * i
		packets := findAll(format, ofdmtest.Through(ofdmtest.Packets(1, format, i%2 == 0, 25), channel.Config{
			Delay: float64(delay), Tuning: channel.Tuning{Frequency: frequency, NoiseVariance: 1},
		}))
		if len(packets) != 25 {
			t.Fatalf("offset %g: %d packets", frequency, len(packets))
		}
		for n, packet := range packets {
			if want := int64(n*ofdmtest.Period(format) + format.Lead() + delay); packet.Start != want || packet.Cut || math.Abs(packet.Frequency-frequency) > 3e-4 {
				t.Errorf("got %+v, want a start of %d and an offset of %g", packet, want, frequency)
			}
		}
	}
}

func TestFinderIgnoresNoiseDataAndTones(t *testing.T) {
	format := ofdm.Format{Symbols: 2000}
	for name, samples := range map[string][]complex64{
		"noise": ofdmtest.Echo(make([]complex64, 300000), 0, 0), "data": ofdmtest.Packets(1, format, true, 1)[2000:],
		"DC": tone(0, 20000), "tone": tone(4, 20000), "silence": make([]complex64, 5000),
	} {
		if packets := findAll(format, samples); len(packets) > 0 {
			t.Errorf("found %v in %s", packets, name)
		}
	}
}

func TestFinderMarksEveryKindOfCut(t *testing.T) {
	format := ofdm.Format{Symbols: 40}
	one := ofdmtest.Packets(1, format, true, 1)
	wantCuts := func(name string, samples []complex64, want ...bool) {
		t.Helper()
		if got := findAll(format, samples); !slices.EqualFunc(got, want, func(p ofdm.Packet, cut bool) bool { return p.Cut == cut }) {
			t.Errorf("%s of %d samples: got %+v, want cuts %v", name, len(samples), got, want)
		}
	}
	for length := 300; length < format.Samples(); length += 211 {
		wantCuts("the end", one[:length], true)
	}
	wantCuts("the start", slices.Concat(one[3000:], one), true, false)
	wantCuts("no tail", one[:ofdm.Tail+format.Samples()], false)
	wantCuts("silence", append(slices.Clone(one[:4000]), make([]complex64, 9000)...), true)
	wantCuts("the next packet", slices.Concat(one[:4000], one), true, false)
}
