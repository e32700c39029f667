package idd

import (
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/mimo"
	"github.com/gr-undertone/undertone/internal/simd"
)

// Estimate is what a frame says of the air.
type Estimate struct {
	Channel linalg.Matrix
	// Covariance is that of the noise, and of the interference that is not subtracted.
	Covariance linalg.Matrix
	// Heard and Left are the frame's power at an antenna, before and after the receiver's own signal is subtracted.
	Heard, Left float64
}

// SNR is the mean over streams and antennas. Interference lowers it by what it costs to null.
func (e Estimate) SNR() float64 {
	return mimo.MatchedFilter(e.Channel, e.Covariance).Mul(e.Channel).Trace() / float64(len(e.Channel.Data))
}

// estimator fits heard = H·symbols + B·own + noise to a frame, by least squares.
type estimator struct {
	format *Format
	// known has a row for each stream, and then one for each of the receiver's own transmit antennas.
	known, heard linalg.Matrix
	filtered     []complex128
	observation  mimo.Observation
	Estimate
}

func newEstimator(format *Format, antennas, refs int) *estimator {
	e := &estimator{format: format, known: linalg.New(format.Streams+refs, format.Items()), heard: linalg.New(antennas, format.Items())}
	for stream := range format.Streams {
		copy(e.known.Row(stream), format.PilotSymbols.Row(stream))
	}
	e.filtered = make([]complex128, format.DataItems)
	e.observation = mimo.Observation{Streams: format.Streams, Matched: make([]complex128, format.DataItems*format.Streams)}
	return e
}

// spread copies interleaved items into the rows of a matrix, from its first column on.
func spread(rows linalg.Matrix, items []complex64) {
	for i := range rows.Rows {
		row := rows.Row(i)[:len(items)/rows.Rows]
		for item := range row {
			row[item] = complex128(items[item*rows.Rows+i])
		}
	}
}

func (e *estimator) own() linalg.Matrix { return e.known.RowRange(e.format.Streams, e.known.Rows) }

func (e *estimator) power() float64 { return linalg.Energy(e.heard.Data) / float64(len(e.heard.Data)) }

// learn takes a new frame. The loop is fitted over all of it, since all of the own signal is known.
func (e *estimator) learn(heard, own []complex64) mimo.Observation {
	spread(e.heard, heard)
	spread(e.own(), own)
	e.Heard = e.power()
	e.subtract(e.heard.MulAdjoint(e.own()).Divide(e.own().MulAdjoint(e.own())))
	return e.fit(e.format.PilotSymbols, e.format.Pilots, linalg.Matrix{})
}

// relearn takes the data as more pilots, each as uncertain as it is: a step of expectation-maximisation.
// The belief is the decoder's extrinsic one, and is used up.
func (e *estimator) relearn(belief mimo.Belief) mimo.Observation {
	doubt := e.observation.Condition(belief)
	for stream := range doubt.Rows {
		row := e.known.Row(stream)[e.format.Pilots:]
		for item := range row {
			row[item] = belief.Mean[item*doubt.Rows+stream]
		}
	}
	return e.fit(e.known, e.known.Cols, doubt)
}

func (e *estimator) subtract(loop linalg.Matrix) {
	for antenna := range loop.Rows {
		for ref, gain := range loop.Row(antenna) {
			simd.AddScaled128(e.heard.Row(antenna), -gain, e.own().Row(ref))
		}
	}
	e.Left = e.power()
}

// fit uses the first items. Doubt is the summed covariance of the streams' symbols.
func (e *estimator) fit(known linalg.Matrix, items int, doubt linalg.Matrix) mimo.Observation {
	gram, cross := linalg.Correlate(known, known, items), linalg.Correlate(e.heard, known, items)
	for stream := range doubt.Rows {
		simd.AddScaled128(gram.Row(stream), 1, doubt.Row(stream))
	}
	gains := cross.Divide(gram).Adjoint()
	residue := linalg.Correlate(e.heard, e.heard, items).Plus(-1, cross.Mul(gains))
	// The floor stands in for the noise of a signal that has none, above the rounding of that difference.
	const floor = 1e-11
	e.Covariance = mimo.Covariance(e.heard.Rows, floor*e.Left).Plus(1/float64(items-known.Rows), residue)
	e.Channel = gains.RowRange(0, e.format.Streams).Adjoint()
	if gains.Rows > e.format.Streams {
		e.subtract(gains.RowRange(e.format.Streams, gains.Rows).Adjoint())
	}
	return e.observe()
}

func (e *estimator) observe() mimo.Observation {
	filter := mimo.MatchedFilter(e.Channel, e.Covariance)
	for stream := range filter.Rows {
		clear(e.filtered)
		for antenna, weight := range filter.Row(stream) {
			simd.AddScaled128(e.filtered, weight, e.heard.Row(antenna)[e.format.Pilots:])
		}
		for item, value := range e.filtered {
			e.observation.Matched[item*filter.Rows+stream] = value
		}
	}
	e.observation.Grams = filter.Mul(e.Channel).Data
	return e.observation
}
