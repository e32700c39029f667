package accept

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

// likelihoods are those of a noiseless word at that Es/N0.
func likelihoods(word []uint8, symbolSNR float32) []float32 {
	llr := make([]float32, 64*len(word))
	for i := range llr {
		if llr[i] = -symbolSNR; word[i/64] == uint8(i%64) {
			llr[i] = symbolSNR
		}
	}
	return llr
}

func TestWhichCodewordsAreBelieved(t *testing.T) {
	p := fectest.Must(profile.Load("n60"))
	payload := p.RandomPayload(rand.New(rand.NewPCG(1, 1)))
	codeword, d := fectest.Must(p.Encode(payload)), New(p, DefaultConfig)
	believed := func(llr []float32) bool {
		frames := d.Decode([]Hypothesis{{LLR: llr}}, 1)
		return len(frames) == 1 && bytes.Equal(frames[0].Payload, payload)
	}
	if got, want := d.confidence(likelihoods(codeword, 100), codeword), 40*math.Log(64); math.Abs(got-want) > 1e-9 {
		t.Errorf("a certain codeword has a confidence of %g, want its redundancy, %g", got, want)
	}
	if !believed(likelihoods(codeword, 3)) {
		t.Error("a clear codeword was refused")
	}
	// 60 * 2 nats is 37 over 20 ln 64. Noise has been seen to reach 31.
	if _, decodes := d.Plain(likelihoods(codeword, 2)); !decodes || believed(likelihoods(codeword, 2)) {
		t.Error("a codeword that noise could have made must decode, and be refused")
	}
	damaged := bytes.Clone(codeword)
	for i := range 15 {
		damaged[4*i] ^= 1
	}
	if got := d.confidence(likelihoods(damaged, 100), codeword); got >= 0 {
		t.Errorf("a codeword that a strong signal contradicts in 15 symbols has a confidence of %g", got)
	}
}

func TestHypothesesAreTriedInTurn(t *testing.T) {
	p := fectest.Must(profile.Load("n60"))
	good := likelihoods(make([]uint8, 60), 10)
	frames := New(p, DefaultConfig).Decode([]Hypothesis{
		{Sample: 1, LLR: make([]float32, len(good))}, {Sample: 2, LLR: good}, {Sample: 3, LLR: good}, {Sample: 3842, LLR: good},
	}, 1)
	if len(frames) != 2 || frames[0].Sample != 2 || frames[1].Sample != 3842 {
		t.Errorf("got %+v, want the frames at 2 and 3842", frames)
	}
}

func TestRepeats(t *testing.T) {
	var repeats Repeats
	for i, c := range []struct {
		payload byte
		sample  float64
		seen    bool
	}{{1, 0, false}, {1, 3, true}, {2, 3, false}, {1, 500, false}, {2, -20, true}} {
		if repeats.Seen(Frame{Payload: []byte{c.payload}, Sample: c.sample}, 1000) != c.seen {
			t.Errorf("frame %d: want seen = %v", i, c.seen)
		}
	}
}

func TestOneOrTwoSymbolsDoNotMakeAFrame(t *testing.T) {
	codeword, d := make([]uint8, 60), New(fectest.Must(profile.Load("n60")), DefaultConfig)
	llr := likelihoods(codeword, 0.7)
	copy(llr, likelihoods(codeword[:2], 500))
	bar := 20*math.Log(64) + searchPenalty
	if got, want := d.confidence(llr, codeword), 58*0.7-bar/2; math.Abs(got-want) > 1e-3 {
		t.Errorf("got %g, want %g", got, want)
	}
}

func TestACRCLowersTheBarAgainstNoise(t *testing.T) {
	p := fectest.Must(profile.Load("n60"))
	checked, codeword := *p, make([]uint8, 60)
	checked.CRC.Width = 16
	llr := likelihoods(codeword, 2)
	if gain := New(&checked, DefaultConfig).confidence(llr, codeword) - New(p, DefaultConfig).confidence(llr, codeword); math.Abs(gain-16*math.Ln2) > 1e-9 {
		t.Errorf("16 bits gain %g nats", gain)
	}
}

func TestAStrongFrameSurvivesSilentSymbols(t *testing.T) {
	codeword, d := make([]uint8, 60), New(fectest.Must(profile.Load("n60")), DefaultConfig)
	llr := likelihoods(codeword, 1000)
	for i := range 20 * 64 {
		llr[i] = -1000
	}
	if got, want := d.confidence(llr, codeword), 20*math.Log(64); math.Abs(got-want) > 1e-6 {
		t.Errorf("got %g, want the redundancy that is left, %g", got, want)
	}
}
