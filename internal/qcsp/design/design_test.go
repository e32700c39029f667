package design

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/simd"
)

func TestAProfileCarriesExactlyItsPayload(t *testing.T) {
	for _, c := range []struct {
		Request
		n, k, crcBits int
	}{
		{Request{PayloadBytes: 4, Rate: 0.3, FieldSize: 64, CRC: AutoCRC}, 20, 6, 0},
		{Request{PayloadBytes: 2, Rate: 0.5, FieldSize: 64, CRC: AutoCRC}, 12, 6, 16},
		{Request{PayloadBytes: 2, Rate: 0.25, FieldSize: 128, CRC: NoCRC}, 12, 3, 0},
		{Request{PayloadBytes: 1, Rate: 0.5, FieldSize: 32, CRC: "crc-32"}, 16, 8, 32},
	} {
		p := fectest.Must(Profile(c.Request))
		if p.PayloadBits() != 8*c.PayloadBytes || p.Code.N != c.n || p.Code.K != c.k || p.CRC.Width != c.crcBits {
			t.Errorf("%+v gives\n%s", c, p.Format())
		}
	}
}

func TestFramesThatTheReceiverCannotTakeAreRefused(t *testing.T) {
	for want, request := range map[string]Request{
		"use a rate of 4/18 or less": {PayloadBytes: 2, Rate: 0.5, FieldSize: 16, CRC: NoCRC},
		"the limit is 1024":          {PayloadBytes: 300, Rate: 0.25, FieldSize: 64},
		"2 for checks":               {PayloadBytes: 15, Rate: 0.97, FieldSize: 64},
	} {
		if _, err := Profile(request); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", request, err, want)
		}
	}
}

func TestTheSearchFindsAKnownThreshold(t *testing.T) {
	curve, inside := distuv.Normal{Mu: -12, Sigma: 0.4}, 0 // its slope is 6.7 at 1%
	const runs = 120
	for seed := range runs {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		send := func(_ int, snrDB float64, frames int) (round, error) {
			lost := distuv.Binomial{N: float64(frames), P: min(curve.Survival(snrDB), 1-1e-9), Src: random}.Rand()
			return round{snrDB: snrDB, frames: frames, lost: int(lost)}, nil
		}
		found := fectest.Must(search{0.01, []float64{5, 6.7, 8}[seed%3], 40, send}.run([]float64{-20, -11, -5, -12}[seed%4]))
		if math.Abs(found.SNRdB-curve.Quantile(0.99)) < found.MarginDB {
			inside++
		}
	}
	if inside < runs*85/100 {
		t.Errorf("the interval holds the threshold in %d of %d runs", inside, runs)
	}
}

// docs/performance.md has n60 lose 28 of 30,000 frames from an independent transmitter at -12 dB.
func TestThePredictionForN60(t *testing.T) {
	if simd.Active() == simd.Portable {
		t.Skip("too slow without vector kernels")
	}
	p := fectest.Must(Link{Profile: fectest.Must(profile.Load("n60")), SamplesPerChip: 1, ErrorRate: 28.0 / 30000}.Predict())
	if math.Abs(p.Sensitivity+12) > 0.1 || !slices.IsSorted([]float64{p.Bound, p.Decoding, p.Detection, p.Sensitivity}) {
		t.Errorf("got %+v", p)
	}
}

func TestTheReceiverMeetsThePrediction(t *testing.T) {
	if simd.Active() == simd.Portable {
		t.Skip("too slow without vector kernels")
	}
	for _, request := range []Request{
		{PayloadBytes: 6, Rate: 0.33, FieldSize: 16},
		{PayloadBytes: 4, Rate: 0.5, FieldSize: 64, CRC: AutoCRC},
		{PayloadBytes: 3, Rate: 0.33, FieldSize: 256},
	} {
		link := Link{Profile: fectest.Must(Profile(request)), SamplesPerChip: 2, ErrorRate: 0.1}
		predicted := fectest.Must(link.Predict()).Sensitivity
		measured := fectest.Must(link.Measure(predicted, 15, func(int) {}))
		if math.Abs(measured.SNRdB-predicted) > 0.2+measured.MarginDB || measured.MarginDB > 0.4 {
			t.Errorf("%+v: predicted %.2f dB, measured %+v", request, predicted, measured)
		}
		if strong := fectest.Must(link.send([]float64{0, 40, 15, 60}, 1)); strong.lost+strong.wrong > 0 {
			t.Errorf("%+v: of the strong frames, %+v", request, strong)
		}
	}
}

// At Es/N0 = 1.4, the synchroniser must rank hypotheses at a lower level than for a frame of 120 symbols.
func TestALongFrameDecodesNearItsDetectionLimit(t *testing.T) {
	link := Link{Profile: fectest.Must(Profile(Request{PayloadBytes: 50, Rate: 0.2, FieldSize: 16})), SamplesPerChip: 1}
	if got := fectest.Must(link.send(slices.Repeat([]float64{-10.6}, 8), 1)); got.lost > 1 {
		t.Errorf("got %+v", got)
	}
}
