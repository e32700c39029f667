package joint

import "github.com/gr-undertone/undertone/internal/linalg"

// settleRounds of expectation maximisation take a first guess at the channel to a fair one.
const settleRounds = 6

// Demodulator is the improved method without its decoder: it cancels, finds the channel and equalises.
type Demodulator struct {
	*equalizer
	config              Config
	echoFit, channelFit *fitter
	// starts are the guesses at the channel, the likeliest first. Each has a row of shapes.
	starts               []start
	shapes               linalg.Matrix
	correlation, scratch []complex128
}

// NewDemodulator ignores what the configuration says of the code and the passes.
func NewDemodulator(config Config) *Demodulator {
	m := newModel(config)
	return &Demodulator{
		equalizer: newEqualizer(m), config: config, scratch: make([]complex128, len(m.heard)),
		shapes: linalg.New(max(2*config.Taps-2, 1), config.Taps), correlation: make([]complex128, config.Taps),
		echoFit: newFitter(m, 0, len(m.echo)), channelFit: newFitter(m, len(m.echo), len(m.weights)),
	}
}

// Demodulate gives the LLRs for any decoder. Only the known symbols settle their phase and delay.
func (d *Demodulator) Demodulate(llr []float32, observation Observation) Result {
	d.begin(observation)
	d.open(d.starts[0])
	d.settle()
	d.equalize()
	d.format.demap(llr, d.frameEstimates, 1, d.errorVariance)
	return d.describe(Result{Passes: 1})
}

// isTrained reports whether the known symbols are enough to fit the channel on.
func (d *Demodulator) isTrained() bool { return len(d.format.Known) >= max(32, 2*len(d.channel)) }

// begin cancels the echo, with the wanted signal counting as noise, and lists the starts.
func (d *Demodulator) begin(observation Observation) {
	d.load(observation)
	d.echoFit.fit(d.heard, nil, 0)
	d.cancel()
	if d.isTrained() {
		d.starts = append(d.starts[:0], start{})
	} else {
		d.listStarts()
	}
}

// open begins from a start, or from the known symbols if they are enough.
func (d *Demodulator) open(from start) {
	if d.believeNothing(); d.isTrained() {
		d.channelFit.fit(d.clean[:len(d.format.Known)], nil, 0)
	} else {
		d.assume(from)
	}
}

// settle improves the channel and the priors without the code.
func (d *Demodulator) settle() {
	for range settleRounds {
		d.equalize()
		d.believeEstimates()
		d.channelFit.fit(d.clean, nil, 0)
		if d.config.TrackCarrier {
			d.fitCarrier(d.scratch)
		}
	}
}
