package mimo

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/mimo"
	"github.com/gr-undertone/undertone/internal/simd"
)

// multiplier is a block that lies between streams and antennas, on either side, and multiplies by a matrix.
type multiplier struct {
	follower
	transmits         bool
	streams, antennas int
	mixer             *simd.Mixer
}

var (
	sideInput  = blocks.Port{Name: "in", Type: blocks.Complex, Sized: true, Summary: "a sample per stream for tx, or per antenna for rx"}
	sideOutput = blocks.Port{Name: "out", Type: blocks.Complex, Sized: true, Summary: "a sample per antenna for tx, or per stream for rx"}

	antennaParams = []blocks.Param{
		countParam("tx-antennas", "transmit antennas; needed without a channel file"),
		countParam("rx-antennas", "receive antennas; needed without a channel file"),
	}
)

// mainLink is the channel of a block that has antennaParams.
func mainLink(values blocks.Values) *link {
	return &link{name: "channel", tx: arrayOf(values, "tx-antennas"), rx: arrayOf(values, "rx-antennas")}
}

// takeSide reads the parameter side.
func (m *multiplier) takeSide(values blocks.Values, l *link, txStreams, rxStreams int) {
	m.transmits, m.streams, m.antennas, m.filter = values.Text("side") == "tx", rxStreams, l.rx.count, m.multiply
	if m.transmits {
		m.streams, m.antennas = txStreams, l.tx.count
	}
}

func (m *multiplier) Width(port string) int {
	if m.transmits == (port == "in") {
		return m.streams
	}
	return m.antennas
}

// use takes up this side's matrix, and returns it.
func (m *multiplier) use(transmit, receive linalg.Matrix) linalg.Matrix {
	if m.transmits {
		receive = transmit
	}
	m.mixer = mimo.NewMixer(receive)
	return receive
}

func (m *multiplier) multiply(samples []complex64, _ uint64, out blocks.Output) error {
	return out.Write("out", blocks.Bytes(m.mixer.Apply(samples)))
}

// report sends statistics, if anyone reads them.
func report(out blocks.Output, stats blocks.Frame) error {
	if !out.Connected("stats") {
		return nil
	}
	return out.Send("stats", stats)
}

// decibels converts ratios of powers, for a frame.
func decibels(ratios []float64) []float32 {
	levels := make([]float32, len(ratios))
	for i, ratio := range ratios {
		levels[i] = float32(duplex.Decibels(ratio))
	}
	return levels
}
