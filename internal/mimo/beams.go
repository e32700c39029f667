package mimo

import (
	"gonum.org/v1/gonum/floats"

	"github.com/gr-undertone/undertone/internal/linalg"
)

// Beams are the weights of maximum-ratio transmission and combining, null-space filters included.
type Beams struct {
	// Transmit has an orthonormal column for each stream, and Receive such a row.
	Transmit, Receive linalg.Matrix
	// Gains is the diagonal of Receive·H·Transmit, which is real, falling, and all there is of it.
	Gains []float64
}

// Beamform designs one hop. Where an end is a full-duplex node, its loop is given,
// and the beams are the best that lie within that node's null-space filter.
// Ahmed's equation 3.5 takes the beams of the bare channel, and filters them afterwards.
// There are at most as many streams as either end has antennas.
func Beamform(channel linalg.Matrix, streams int, txLoop, rxLoop []linalg.Matrix) Beams {
	within := Projection{linalg.Identity(channel.Cols), linalg.Identity(channel.Rows)}
	if txLoop != nil {
		within.Transmit = NullSpaces(txLoop, streams).Transmit
	}
	if rxLoop != nil {
		within.Receive = NullSpaces(rxLoop, streams).Receive
	}
	return beamsWithin(channel, streams, within)
}

func beamsWithin(channel linalg.Matrix, streams int, within Projection) Beams {
	u, values, v := settledSVD(within.Receive.Mul(channel).Mul(within.Transmit))
	strongest := indices(0, streams)
	clear(values[rankOf(values):])
	return Beams{within.Transmit.Mul(v.Columns(strongest)), u.Columns(strongest).Adjoint().Mul(within.Receive), values[:streams]}
}

// Rank returns how many of the streams have any gain.
func (b Beams) Rank() int { return rankOf(b.Gains) }

// PowerGains returns the squares of Gains.
func (b Beams) PowerGains() []float64 {
	return floats.MulTo(make([]float64, len(b.Gains)), b.Gains, b.Gains)
}

// Combiner returns Receive, scaled so that each stream comes out as it went in. One with no gain comes out as zeros.
func (b Beams) Combiner() linalg.Matrix {
	scales := linalg.New(len(b.Gains), len(b.Gains))
	for stream, gain := range b.Gains {
		if gain > 0 {
			scales.Set(stream, stream, complex(1/gain, 0))
		}
	}
	return scales.Mul(b.Receive)
}

// NullSpaces returns the widest filters that null a loop. The null costs as many dimensions as
// the loop has rank: each side gives up half, and the side with more antennas an odd one.
// Each keeps room for the streams, even where that leaves a leak.
func NullSpaces(loop []linalg.Matrix, streams int) Projection {
	rxAntennas, txAntennas := loop[0].Rows, loop[0].Cols
	rank := 0
	for _, tap := range loop {
		rank = min(rank+Rank(tap), rxAntennas, txAntennas)
	}
	room, tx := rxAntennas+txAntennas-rank, txAntennas-rank/2
	if txAntennas >= rxAntennas {
		tx -= rank % 2
	}
	rx := min(max(room-max(tx, streams), streams), rxAntennas)
	return Project(loop, min(max(room-rx, streams), txAntennas), rx)
}
