package duplex

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"
)

var algorithms = []Algorithm{BlockRLS, SampleRLS, SampleLMS, SampleNLMS}

func using(algorithm Algorithm, config Config) Config {
	config.Algorithm = algorithm
	return config
}

// scene is a white reference, and its echo 40 dB above noise of unit power.
func scene(count, delay int) (heard, sent []complex64) {
	sent = noise(1, count, 1)
	return sum(echoOf(sent, delay, []complex64{20i, 90, -30, 20 + 10i}), noise(2, count, 1)), sent
}

// A change in one input sample must reach its own output whole, and no earlier one.
func TestNoOutputComesFromWeightsFittedOnIt(t *testing.T) {
	heard, sent := scene(2400, -30)
	for _, config := range []Config{nearby(7), nearby(1), using(SampleRLS, nearby(1)), using(SampleNLMS, nearby(1))} {
		plain := cancel(config, heard, sent).out
		for _, n := range []int{0, 255, 256, 1023, 1024, 2015, 2304} {
			nudged := slices.Clone(heard)
			nudged[n] += 3000
			out := cancel(config, nudged, sent).out
			if !slices.Equal(out[:n], plain[:n]) || cmplx.Abs(complex128(out[n]-plain[n]-3000)) > 1e-3 {
				t.Errorf("%s: sample %d shaped its own output, or an earlier one", config.Algorithm, n)
			}
		}
	}
}

func TestEveryItemComesOutOnce(t *testing.T) {
	heard, sent := scene(1500, 5)
	for _, count := range []int{0, 1, 255, 256, 257, 1500} {
		for _, algorithm := range algorithms {
			c := cancel(using(algorithm, defaults(3)), heard[:count], sent[:count])
			if passed := min(count, blockLength); len(c.out) != count || !slices.Equal(c.out[:passed], heard[:passed]) {
				t.Errorf("%s: %d items in, %d out", algorithm, count, len(c.out))
			}
			if c.said("nothing is cancelled") != (count > 0 && count <= blockLength) {
				t.Errorf("%s on %d items said %q", algorithm, count, c.log)
			}
		}
	}
}

func TestOutputWaitsNoLongerThanTheDelayNeeds(t *testing.T) {
	for delay, most := range map[int]int{400: blockLength, -400: 420 + blockLength} {
		heard, sent := scene(20000, delay)
		if held := len(heard) - len(newTrial(nearby(7)).feed(heard, sent).out); held > most {
			t.Errorf("at a delay of %d, %d items are held back", delay, held)
		}
	}
}

func TestItSaysWhyNothingIsCancelled(t *testing.T) {
	const count = 20480
	heard, sent := scene(count, 2000)
	frozen := nearby(1)
	frozen.Frozen = true
	narrow := func(seed uint64) []complex64 { return resample(noise(seed, count/32, 1), count) }
	for _, c := range []struct {
		want        string
		config      Config
		heard, sent []complex64
	}{
		{"unrelated", defaults(7), heard, noise(7, count, 1)},
		{"unrelated", defaults(1), narrow(7), narrow(8)},
		{"unrelated", bare(BlockRLS, 4, Tuning{}), heard, sent},
		{"unrelated", bare(SampleLMS, 4, Tuning{}), heard, sent},
		{"max-delay", nearby(1), heard, sent},
		{"silent", nearby(1), heard, make([]complex64, count)},
		{"frozen", frozen, heard, sent},
	} {
		got := cancel(c.config, c.heard, c.sent)
		if !got.said(c.want) || math.Abs(levelOf(lastTenth(got.out))-levelOf(lastTenth(c.heard))) > 0.2 {
			t.Errorf("want %q and the input unharmed, got %q", c.want, got.log)
		}
	}
}

func TestEchoIsFoundWhenTheTransmitterStartsLate(t *testing.T) {
	sent := noise(1, 50000, 1)
	clear(sent[:40000])
	heard := sum(echoOf(sent, 300, randomTaps(2, 4, 40)), noise(3, len(sent), 1))
	atMost(t, "left", levelOf(cancel(nearby(7), heard, sent).out[42000:]), 0.5)
}

func TestPeriodicReference(t *testing.T) {
	sent := slices.Repeat(noise(1, 1000, 1), 20)
	c := cancel(defaults(7), sum(echoOf(sent, 30, []complex64{100, 20}), noise(3, len(sent), 1)), sent)
	if atMost(t, "left", levelOf(lastTenth(c.out)), 0.3); c.Paths()[0][0].Delay != 30 {
		t.Errorf("the delay is %d, want the shortest that fits", c.Paths()[0][0].Delay)
	}
}

func TestDelayIsFoundAgain(t *testing.T) {
	const count, at = 14000, 6000
	before, sent := scene(count, 100)
	for _, delay := range []int{100, 101, -3000, 4000} {
		after, _ := scene(count, delay)
		for _, how := range []string{"marked", "unmarked", "frozen"} {
			for _, algorithm := range []Algorithm{BlockRLS, SampleNLMS} {
				if algorithm != BlockRLS && delay != -3000 {
					continue
				}
				c := newTrial(using(algorithm, defaults(1))).feed(before[:at], sent[:at])
				c.Tune(Tuning{Frozen: how == "frozen"})
				if how != "unmarked" {
					c.Gap(0)
				}
				c.feed(after[at:], sent[at:]).finish()
				if level := levelOf(c.out[at+2500 : at+5000]); level > 0.6 {
					t.Errorf("%s, %s move to %d: %.1f dB is left; %q", algorithm, how, delay, level, c.log)
				}
			}
		}
	}
}

func TestKnownGapCostsOnlyWhatWasLost(t *testing.T) {
	const at, lost, delay = 20000, 100, 400
	heard, sent := scene(30000, delay)
	c := newTrial(nearby(1)).feed(heard[:at], sent[:at])
	c.Gap(lost)
	c.feed(heard[at+lost:], sent[at+lost:]).finish()
	if len(c.out) != len(heard)-lost {
		t.Fatalf("%d items came out of %d", len(c.out), len(heard)-lost)
	}
	atMost(t, "left while the reference from before the gap echoes", levelOf(c.out[at:at+delay-lost]), 0.7)
	atMost(t, "left once the lost reference has passed", levelOf(c.out[at+delay+4:]), 0.2)
}

func TestBadSamplesDoNotPoisonTheWeights(t *testing.T) {
	heard, sent := scene(12000, 5)
	for i, bad := range []complex128{cmplx.NaN(), cmplx.Inf(), 1e30, cmplx.NaN()} {
		heard[100+2000*i], sent[1100+2000*i] = complex64(bad), complex64(bad)
	}
	for _, config := range []Config{nearby(7), using(SampleRLS, nearby(1)), using(SampleLMS, nearby(1))} {
		c := newTrial(config).feed(heard[:8000], sent[:8000]).feed(heard[8000:9000], nil).feed(heard[9000:], sent[9000:]).finish()
		atMost(t, fmt.Sprint(config.Algorithm, " leaves"), levelOf(c.out[9050:]), 0.5)
		if rejected, _ := c.Counts(); rejected != 8 || !c.said("NaN") || !(levelOf(c.out) < 40) {
			t.Errorf("%d samples were rejected, the output has %.1f dB, and the log is %q", rejected, levelOf(c.out), c.log)
		}
	}
}

func TestHugeGlitchesAreForgotten(t *testing.T) {
	for _, at := range []int{100, 900, 3000} {
		for _, size := range []complex64{1e5, 1e13} {
			for _, inReference := range []bool{false, true} {
				heard, sent := scene(9000, 5)
				if inReference {
					sent[at] = size
				} else {
					heard[at] = size
				}
				c := cancel(nearby(2), heard, sent)
				if level := levelOf(lastTenth(c.out)); !(level < 0.5) {
					t.Errorf("after %g at %d (in the reference: %v), %.1f dB is left; %q", real(size), at, inReference, level, c.log)
				}
			}
		}
	}
}

func TestFreezeHoldsTheWeights(t *testing.T) {
	heard, sent := scene(40000, 5)
	for _, algorithm := range algorithms {
		config := using(algorithm, nearby(1))
		config.Taps = 8
		c := newTrial(config).feed(heard[:10000], sent[:10000])
		c.Tune(Tuning{Frozen: true})
		held := c.feed(heard[10000:12000], sent[10000:12000]).Paths()[0][0].Taps
		c.feed(scaled(heard[12000:30000], 1i), sent[12000:30000])
		if !slices.Equal(held, c.Paths()[0][0].Taps) {
			t.Errorf("%s: frozen weights changed", algorithm)
		}
		c.Tune(Tuning{})
		c.feed(scaled(heard[30000:], 1i), sent[30000:]).finish()
		atMost(t, "left while frozen", levelOf(c.out[10000:12000]), 0.6)
		atLeast(t, "left of a new echo while frozen", levelOf(c.out[28000:29000]), 40)
		atMost(t, fmt.Sprint("left by ", algorithm, " after the thaw"), levelOf(lastTenth(c.out)), 2)
	}
}

func savedWeightsOf(t *testing.T, c *trial) []byte {
	text, err := c.SaveWeights()
	if err != nil || text == nil {
		t.Fatalf("nothing was saved: %v", err)
	}
	return text
}

func TestLoadedWeightsCancelAtOnce(t *testing.T) {
	sent, echo := radio{seed: 1, oversampling: 2, paths: 4, echoDB: 45, backoffDB: 11}.capture(1 << 15)
	heard := sum(echo, noise(2, len(echo), 1))
	text := savedWeightsOf(t, cancel(nearby(7), heard[:1<<14], sent))
	for _, frozen := range []bool{false, true} {
		for slip, from := range map[int]int{0: 64, 200: 1024} {
			config := nearby(1)
			config.Frozen = frozen
			c := newTrial(config)
			if order, err := c.LoadWeights(text); err != nil || order != 7 {
				t.Fatalf("order %d, error %v", order, err)
			}
			c.feed(heard[20000:30000], sent[20000+slip:30000+slip]).finish()
			atMost(t, fmt.Sprintf("left at first, frozen %v, delay moved by %d", frozen, slip), levelOf(c.out[from:from+1000]), 1)
			atMost(t, "left later", levelOf(c.out[2000:9000]), 1)
		}
	}
}

func TestBadWeightsAreRefused(t *testing.T) {
	heard, sent := scene(2000, 5)
	good := string(savedWeightsOf(t, cancel(nearby(3), heard, sent)))
	for want, edit := range map[string][2]string{
		"version 2":             {`"version":1`, `"version":2`},
		"not a file of weights": {"rls-sic-weights", "other"},
		"or is damaged":         {"]]}]}", "]]"},
		"windows need":          {`"order":3`, `"order":1`},
		"outside the range":     {`"order":3`, `"order":99`},
		"for 2 antennas":        {`"antennas":[`, `"antennas":[null,`},
		"for 2 references":      {`"delays":[`, `"delays":[1,`},
		"1 to 1024 taps":        {`"before":`, `"before":-`},
		"written as [re, im]":   {`"dc":[`, `"dc":[1,`},
		"does not suit":         {`"centres":[`, `"centres":[1,`},
	} {
		if _, err := New(nearby(1)).LoadWeights([]byte(strings.Replace(good, edit[0], edit[1], 1))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
