package cancel

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/ofdm/ofdmtest"
	"github.com/gr-undertone/undertone/internal/testenv"
)

func TestOperationsAreThoseOfTable34(t *testing.T) {
	for cpnr, counts := range map[bool][]int{true: {435392, 345488, 429792, 337296}, false: {435392, 177488, 429792, 169296}} {
		for i, algorithm := range Algorithms {
			if got := (Config{Format: ofdm.Format{Symbols: 100}, Algorithm: algorithm, CPNR: cpnr}).Operations(); got != counts[i] {
				t.Errorf("%s, cpnr %v: %d operations, want %d", algorithm, cpnr, got, counts[i])
			}
		}
	}
}

// reconstructionError returns how far FR is from linear convolution at the worst, on a channel of that many taps.
func reconstructionError(config Config, length int) (worst float64) {
	sent := make([]complex64, config.Format.Length()+2*margin)
	packet := ofdmtest.Packets(1, config.Format, config.CPNR, 1)[config.Format.Lead():]
	for n := range config.Format.Length() {
		sent[margin+n] = packet[2*n]
	}
	known, random := newEstimator(config), channel.NewRandom(uint64(length), "taps")
	want := make([]complex128, len(sent))
	for k := -config.Precursor; k < length-config.Precursor; k++ {
		known.taps[ofdm.Bin(k)] = random.Gaussian()
		for n := margin; n < len(sent)-margin; n++ {
			want[n+k] += known.taps[ofdm.Bin(k)] * complex128(sent[n])
		}
	}
	known.fft.Coefficients(known.response[:], known.taps[:])
	echo := make([]complex64, len(sent))
	newMultiplier(config).reconstruct(echo, sent, known)
	for n := range echo {
		worst = max(worst, cmplx.Abs(complex128(echo[n])-want[n]))
	}
	return worst
}

func TestSecondStepIsLinearConvolutionUpTo17Taps(t *testing.T) {
	for _, stagger := range []ofdm.Stagger{ofdm.Alone, ofdm.First} {
		for _, precursor := range []int{0, DefaultPrecursor, 15} {
			config := Config{Format: ofdm.Format{Symbols: 20, Stagger: stagger}, Algorithm: FEFR, CPNR: true, Precursor: precursor}
			for length := 1; length <= 18; length++ {
				if worst := reconstructionError(config, length); (worst < 1e-4) != (length <= 17) {
					t.Errorf("%+v: %d taps leave an error of %g", config, length, worst)
				}
			}
		}
	}
	if worst := reconstructionError(Config{Format: ofdm.Format{Symbols: 20}, Algorithm: FEFR}, 2); worst < 0.1 {
		t.Errorf("a copied prefix leaves an error of only %g", worst)
	}
}

func TestFixedPointRoundsAndSaturates(t *testing.T) {
	for _, c := range []struct {
		value, want fixed
		fraction    int
	}{{fixed{5, -6}, fixed{1, -1}, 17}, {fixed{6, -7}, fixed{2, -2}, 17}, {fixed{1 << 15, -1 << 16}, fixed{32767, -32768}, 15}, {fixed{3, -1}, fixed{48, -16}, 11}} {
		if got := signalWord.fit(c.value, c.fraction); got != c.want {
			t.Errorf("%v with %d fraction bits became %v, want %v", c.value, c.fraction, got, c.want)
		}
	}
}

var testConfig = Config{Format: ofdm.Format{Symbols: 30}, Algorithm: FETR, CPNR: true, Precursor: DefaultPrecursor}

func run(config Config, options Options, heard, sent []complex64) ([]complex64, Counts) {
	c := New(config, options)
	residual := slices.Clone(c.Process(heard, sent[:len(heard)]))
	c.Tail(sent[len(heard):])
	return append(residual, c.Finish()...), c.Counts
}

func TestEchoesAreFoundEarlyAndLateAtAnyLevel(t *testing.T) {
	const quiet = 4000
	sent := slices.Concat(make([]complex64, quiet), ofdmtest.Packets(1, testConfig.Format, true, 3), make([]complex64, quiet))
	for i, delay := range []float64{0, 0.5, 128, 256.3, -1536, 3900, -3900.7} {
		config := testConfig
		config.FixedPoint = i%2 == 1
		heard := ofdmtest.Echo(slices.Concat(sent[quiet:], make([]complex64, quiet)), quiet+delay, 25)
		gainDB := 60 * float64(i%3-1)
		heard = ofdmtest.Through(heard[:len(heard)-quiet+int(delay)], channel.Config{ReceiverGainDB: gainDB})
		residual, counts := run(config, Options{MaxDelay: quiet}, heard, sent)
		if left := ofdmtest.PowerDB(residual) - gainDB; counts != (Counts{Cancelled: 3}) || len(residual) != len(heard) || left > 0.8 {
			t.Errorf("delay %g: %+v, and %.2f dB above the noise", delay, counts, left)
		}
	}
}

func TestOnlyWholePacketsWithAnEchoAreTouched(t *testing.T) {
	period := ofdmtest.Period(testConfig.Format)
	sent := ofdmtest.Packets(1, testConfig.Format, true, 5)[:5*period-2000]
	radiated := slices.Clone(sent)
	clear(radiated[period : 2*period])
	clear(radiated[2*period+4000 : 3*period])
	heard := ofdmtest.Echo(radiated, 20, 25)
	residual, counts := run(testConfig, Options{MaxDelay: 100}, heard, sent)
	if counts != (Counts{Cancelled: 2, NoEcho: 1, Cut: 2}) {
		t.Errorf("the counts are %+v", counts)
	}
	for _, span := range [][2]int{{period - 400, 3*period - 100}, {4*period - 400, len(heard)}} {
		if !slices.Equal(residual[span[0]:span[1]], heard[span[0]:span[1]]) {
			t.Errorf("the samples in %v changed", span)
		}
	}
}

func TestAnotherNodesPacketIsNoEcho(t *testing.T) {
	heard := ofdmtest.Echo(ofdmtest.Packets(2, testConfig.Format, true, 2), 10, 25)
	residual, counts := run(testConfig, Options{MaxDelay: 100}, heard, ofdmtest.Packets(1, testConfig.Format, true, 2))
	if counts.Cancelled > 0 || !slices.Equal(residual, heard) {
		t.Errorf("the counts are %+v, or samples changed", counts)
	}
}

func TestACarrierOffsetIsFollowedOnRequest(t *testing.T) {
	sent := ofdmtest.Packets(1, testConfig.Format, true, 4)
	heard := ofdmtest.Through(sent, channel.Config{Tuning: channel.Tuning{GainDB: 30, Frequency: 5e-4, NoiseVariance: 1}})
	residual, counts := run(testConfig, Options{CorrectCarrier: true}, heard, sent)
	if left := ofdmtest.PowerDB(residual); counts.Cancelled != 4 || left > 6 {
		t.Errorf("%+v, and %.1f dB above the noise", counts, left)
	}
}

func TestMemoryIsConstant(t *testing.T) {
	sent := ofdmtest.Packets(1, testConfig.Format, true, 2)
	heard, c := ofdmtest.Echo(sent, 5, 25), New(testConfig, Options{MaxDelay: 100})
	feed := func() {
		for range 10 {
			c.Process(heard, sent)
		}
	}
	feed()
	if grown := testenv.Allocated(feed); grown > 20000 || c.Cancelled < 39 {
		t.Errorf("%d bytes were allocated, and the counts are %+v", grown, c.Counts)
	}
}

func TestPacketsWithNoGapAndBadSamples(t *testing.T) {
	var sent []complex64
	for packet := range slices.Chunk(ofdmtest.Packets(1, testConfig.Format, true, 4), ofdmtest.Period(testConfig.Format)) {
		sent = append(sent, packet[:len(packet)-ofdmtest.Gap]...)
	}
	heard := ofdmtest.Echo(sent, 9, 25)
	heard[10], heard[20] = complex(float32(math.NaN()), 0), complex(0, 3e38)
	residual, counts := run(testConfig, Options{MaxDelay: 100}, heard, sent)
	if left := ofdmtest.PowerDB(residual); counts.Cancelled != 4 || !(left < 0.8) {
		t.Errorf("%+v, and %.2f dB above the noise", counts, left)
	}
}
