package mimo

import (
	"errors"
	"fmt"
	"io"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/channel/matrixfile"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/mimo"
)

// loop is the channel from a radio's transmit antennas to its own receive antennas.
type loop struct {
	txAntennas, rxAntennas int
	taps                   []linalg.Matrix // nil while the channel is unknown
	origin                 string          // what to tell the user about how it was learned
}

const (
	// longestTraining bounds the samples that are read from each capture of a burst.
	longestTraining  = 1 << 22
	maxTrainingDelay = 10000
)

// loopOf takes the channel from the file or the training burst that the parameters name.
func loopOf(values blocks.Values) (loop, error) {
	l := loop{txAntennas: values.Int("tx-antennas"), rxAntennas: values.Int("rx-antennas")}
	trains := values.Has("training-ref") || values.Has("training-in")
	var err error
	switch {
	case trains && values.Has("channel"):
		err = blocks.BadParam("channel", "give a channel file or a training burst, not both")
	case values.Has("channel"):
		err = l.read(values.Text("channel"))
	case l.txAntennas == 0 || l.rxAntennas == 0 || values.Has("training-ref") != values.Has("training-in"):
		err = blocks.BadParam("channel", "%w", errNoChannel)
	case trains:
		err = l.train(values.Text("training-ref"), values.Text("training-in"))
	}
	return l, err
}

func (l *loop) read(path string) error {
	file, err := matrixfile.Read(path)
	switch {
	case err != nil:
		return err
	case l.txAntennas != 0 && l.txAntennas != file.Transmit:
		return blocks.BadParam("tx-antennas", "it is %d, but %s has %d", l.txAntennas, path, file.Transmit)
	case l.rxAntennas != 0 && l.rxAntennas != file.Receive:
		return blocks.BadParam("rx-antennas", "it is %d, but %s has %d", l.rxAntennas, path, file.Receive)
	}
	l.txAntennas, l.rxAntennas = file.Transmit, file.Receive
	for tap := range file.Taps {
		matrix := linalg.New(file.Receive, file.Transmit)
		for i := range matrix.Data {
			matrix.Data[i] = file.Values[i*file.Taps+tap]
		}
		l.taps = append(l.taps, matrix)
	}
	return nil
}

func (l *loop) train(sentPath, heardPath string) error {
	sent, err := readBurst(sentPath, l.txAntennas)
	if err != nil {
		return err
	}
	heard, err := readBurst(heardPath, l.rxAntennas)
	if err != nil {
		return err
	}
	training, err := mimo.Learn(sent, heard, maxTrainingDelay)
	if err != nil {
		return fmt.Errorf("%s and %s: %w", sentPath, heardPath, err)
	}
	l.taps = []linalg.Matrix{training.Channel}
	l.origin = fmt.Sprintf("learned the channel at a delay of %d samples; it leaves %.1f dB of what was heard",
		training.Delay, duplex.Decibels(training.Unexplained))
	return nil
}

func readBurst(path string, antennas int) (mimo.Burst, error) {
	burst := mimo.Burst{Antennas: antennas}
	reader, err := capture.Open(path, "", antennas)
	if err != nil {
		return burst, err
	}
	defer reader.Close()
	piece := make([]complex64, 1024*antennas)
	for len(burst.Samples) <= longestTraining {
		count, err := reader.Read(piece)
		burst.Samples = append(burst.Samples, piece[:count]...)
		if errors.Is(err, io.EOF) {
			if warning := reader.Warning(); warning != "" {
				return burst, errors.New(warning)
			}
			return burst, nil
		} else if err != nil {
			return burst, err
		}
	}
	return burst, fmt.Errorf("%s is longer than the %d samples that a training burst may have", path, longestTraining)
}

// channelIn reads a frame's matrix, which must have the loop's shape.
func (l *loop) channelIn(frame blocks.Frame) (linalg.Matrix, error) {
	channel := linalg.New(l.rxAntennas, l.txAntennas)
	rows, _ := frame["channel"].([]any)
	if len(rows) != l.rxAntennas {
		return channel, fmt.Errorf("%w: its field \"channel\" has %d rows, and there are %d receive antennas", blocks.ErrBadFrame, len(rows), l.rxAntennas)
	}
	for i, row := range rows {
		entries, err := blocks.Frame{"channel": row}.Complexes("channel")
		if err != nil {
			return channel, err
		}
		if len(entries) != l.txAntennas {
			return channel, fmt.Errorf("%w: row %d of its channel has %d entries, and there are %d transmit antennas", blocks.ErrBadFrame, i+1, len(entries), l.txAntennas)
		}
		copy(channel.Row(i), linalg.Widen(entries))
	}
	if !linalg.IsFinite(linalg.Energy(channel.Data)) {
		return channel, fmt.Errorf("%w: its channel holds NaN or infinity", blocks.ErrBadFrame)
	}
	return channel, nil
}
