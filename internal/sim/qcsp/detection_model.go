package qcsp

import (
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"
	"sync"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/sequence"
	"github.com/gr-undertone/undertone/internal/qcsp/theory"
)

// cellParams describe a frame in one cell of the detector's grid. The first kind of sequence is the default.
func cellParams(symbols string, sequences ...string) []blocks.Param {
	return []blocks.Param{
		{Name: "n", Summary: "symbols in a frame", Kind: blocks.Int, Default: symbols, Min: 1, Max: sequence.MaxSymbols},
		{Name: "q", Summary: "chips in a symbol; a power of 2", Kind: blocks.Int, Default: "64", Min: sequence.MinChips, Max: sequence.MaxChips},
		{Name: "sequence", Summary: "spreading sequence; balanced is the thesis's for q=64, and else that of design", Kind: blocks.Choice, Default: sequences[0], Choices: sequences},
		{Name: "grid-rotation", Summary: "width of a cell, in which the carrier is uniform", Unit: "radians per symbol", Kind: blocks.Real, Default: "0", Min: 0, Max: 4 * math.Pi},
		{Name: "grid-chips", Summary: "length of a cell, in which the start is uniform", Unit: "chips", Kind: blocks.Int, Default: "1", Min: 1, Max: sequence.MaxChips},
		{Name: "rotation-error", Summary: "fixed error of the carrier", Unit: "radians per symbol", Kind: blocks.Real, Default: "0", Min: -2 * math.Pi, Max: 2 * math.Pi},
		{Name: "time-error", Summary: "fixed error of the start", Unit: "chips", Kind: blocks.Int, Default: "0", Min: -sequence.MaxChips, Max: sequence.MaxChips},
	}
}

func checkCell(values blocks.Values) error {
	q, delay, grid := values.Int("q"), values.Int("time-error"), values.Int("grid-chips")
	if bits.OnesCount(uint(q)) != 1 {
		return blocks.BadParam("q", "%d is no power of 2", q)
	}
	if max(delay, -delay)+grid/2 > q/2 {
		return blocks.BadParam("time-error", "with half of grid-chips it comes to %d chips; the limit is half a symbol, %d", max(delay, -delay)+grid/2, q/2)
	}
	return nil
}

// cellModel is what cellParams describe.
type cellModel struct {
	symbols  int
	sequence []float32
	offsets  theory.Offsets
	*theory.Detection
}

// balancedSequences saves a sweep from searching again at every point.
var balancedSequences sync.Map

func balancedSequence(q int) ([]float32, error) {
	find, _ := balancedSequences.LoadOrStore(q, sync.OnceValues(func() ([]float32, error) {
		if thesis, err := profile.Load("n60"); err == nil && len(thesis.PN) == q {
			return thesis.PN, nil
		}
		return sequence.Spreading(q, 1)
	}))
	return find.(func() ([]float32, error))()
}

func newCellModel(values blocks.Values) (model cellModel, err error) {
	model.symbols, model.offsets = values.Int("n"), theory.Offsets{
		Chips: values.Int("time-error"), Rotation: values.Real("rotation-error"),
		GridChips: values.Int("grid-chips"), GridRotation: values.Real("grid-rotation"),
	}
	q, kind := values.Int("q"), values.Text("sequence")
	// An ideal sequence only shapes the leaks, so a long one is not worth a search.
	if kind == "lfsr" || (kind == "ideal" && q > 64) {
		feedback, _ := sequence.Feedback(q)
		model.sequence, err = sequence.LFSR(q, feedback)
	} else {
		model.sequence, err = balancedSequence(q)
	}
	if err == nil {
		model.Detection = theory.NewDetection(model.sequence, kind == "ideal", model.offsets)
	}
	return model, err
}

// maxCellChips bounds a simulated frame.
const maxCellChips = 1 << 22

func checkSimulatedCell(values blocks.Values) error {
	if chips := values.Int("n") * values.Int("q"); chips > maxCellChips {
		return blocks.BadParam("n", "the frame has %d chips; the limit is %d", chips, maxCellChips)
	}
	return checkCell(values)
}

// newTrial returns a function that scores noise alone, and the same noise with a frame of random symbols and signs.
func (m cellModel) newTrial(span int, snrDB float64) func(*channel.Random) (noise, frame float64) {
	q, amplitude := len(m.sequence), channel.Amplitude(snrDB)
	scorer, samples, chips := detect.NewCellScorer(m.sequence, span, amplitude), make([]complex64, m.symbols*q), make([]float32, m.symbols*q)
	return func(source *channel.Random) (noise, frame float64) {
		clear(samples)
		source.AddNoise(samples, 1)
		noise = scorer.Score(samples)
		random := rand.New(source)
		for k := range m.symbols {
			shift, sign := random.IntN(q), float32(2*random.IntN(2)-1)
			for i, chip := range m.sequence {
				chips[k*q+(i+shift)&(q-1)] = sign * chip
			}
		}
		delay, rotation := m.offsets.Draw(random)
		gain := cmplx.Rect(amplitude, 2*math.Pi*random.Float64())
		addCarrier(samples[max(delay, 0):], chips[max(-delay, 0):len(chips)-max(delay, 0)], gain, rotation/float64(q))
		return noise, scorer.Score(samples)
	}
}
