package qcsp

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/pmt"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
	"github.com/gr-undertone/undertone/internal/qcsp/transmit"
	"github.com/gr-undertone/undertone/internal/radiotime"
)

const modulatorDoc = `A chip has unit energy at a gain of 0 dB. Samples then stay within +-1, as a radio
needs, from 3 samples per chip up; at 2, set gain-db to -2.

A frame comes out whole as soon as it arrives, followed by its gap, or by nothing
in burst mode. Frame and gap are tagged as one burst for a USRP sink: tx_sob and
the length tag on the first sample, tx_eob on the last, and tx_time if the frame
has that field (whole seconds and a fraction).

Where frames overlap, if only in their pulses' tails as at a gap of 0, the overlap
waits for the next frame or the end of the input, and there are no tags.`

func modulatorParams() []blocks.Param {
	return append(profileparam.Transmit(),
		blocks.Param{Name: "burst", Kind: blocks.Bool, Default: "false",
			Summary: "for a radio: emit each frame alone, with no idle samples, whatever the gap"},
		blocks.Param{Name: "length-tag", Kind: blocks.Text, Default: "packet_len",
			Summary: "name of the tag that holds a burst's length: the USRP sink's TSB tag name"},
	)
}

func init() {
	blocks.Register(blocks.Spec{
		Name: "ccsk-modulator", Family: "qcsp",
		Summary: "Turn codewords into QCSP frames: CCSK, over-modulation and pulse shaping",
		Doc:     modulatorDoc,
		Example: "blockrunner ccsk-modulator --profile n60 --sps 4 --in codewords.jsonl --out frames.cf32",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Codeword, Summary: "codewords, one natural value to a byte"}},
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Complex, Summary: "the frames at baseband"}},
		Params:  modulatorParams(),
		New:     func(values blocks.Values) (blocks.Block, error) { return newModulator(values) },
	})
}

type modulator struct {
	profile      *profile.Profile
	stream       *transmit.Modulator
	lengthTag    string
	warnedOfTime bool
}

func newModulator(values blocks.Values) (*modulator, error) {
	lengthTag := values.Text("length-tag")
	if len(lengthTag) > pmt.MaxSymbol || slices.Contains([]string{radiotime.StartOfBurstTag, radiotime.EndOfBurstTag, radiotime.BurstTimeTag, blocks.GapTag}, lengthTag) {
		return nil, blocks.BadParam("length-tag", "%.40q is too long, or the name of another tag", lengthTag)
	}
	p, err := profileparam.Load(values)
	if err != nil {
		return nil, err
	}
	stream, err := profileparam.NewModulator(p, values, values.Bool("burst"))
	return &modulator{profile: p, stream: stream, lengthTag: lengthTag}, err
}

func (m *modulator) Receive(_ string, frame blocks.Frame, out blocks.Output) error {
	codeword, err := frame.Bytes(blocks.Codeword.Data)
	if err != nil {
		return err
	}
	return m.send(codeword, frame, out)
}

func (m *modulator) send(codeword []uint8, frame blocks.Frame, out blocks.Output) error {
	_, timed, err := radiotime.BurstTime(frame)
	if err != nil {
		return err
	}
	piece, err := m.stream.Frame(codeword)
	if errors.Is(err, transmit.ErrGain) {
		return err // no later frame would fare better
	} else if err != nil {
		return fmt.Errorf("%w: %w", blocks.ErrBadFrame, err)
	}
	var tags []blocks.Tag
	if m.stream.Separate() {
		tags, _ = radiotime.BurstTags(frame, m.lengthTag, len(piece.Samples)+piece.Idle) // its time is checked above
	} else if timed && !m.warnedOfTime {
		m.warnedOfTime = true
		out.Logf("%s is ignored, as the frames overlap: use burst mode or a longer gap", radiotime.BurstTimeTag)
	}
	return piece.Write(func(samples []complex64) error {
		defer func() { tags = nil }()
		return out.Write("out", blocks.Bytes(samples), tags...)
	})
}

func (m *modulator) Tune(values blocks.Values) error {
	m.stream.SetGain(values.Real("gain-db"))
	return nil
}

func (m *modulator) Flush(out blocks.Output) error {
	return out.Write("out", blocks.Bytes(m.stream.Flush()))
}
