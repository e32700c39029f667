package mimo

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/channel/matrixfile"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/mimo"
)

// array is one set of antennas, which several channels may share.
type array struct {
	param string
	count int    // 0 while it is unknown
	file  string // that gave the count, if the parameter did not
}

func arrayOf(values blocks.Values, param string) *array {
	return &array{param: param, count: values.Int(param)}
}

func countParam(name, summary string) blocks.Param {
	return blocks.Param{Name: name, Kind: blocks.Int, Min: 1, Max: matrixfile.MaxAntennas, Summary: summary}
}

// link is one channel between two arrays. Its name is that of the parameter
// for its file, and with _ for - that of the field for its estimates.
type link struct {
	name   string
	tx, rx *array
	// multipath allows several taps. An optional link is left out unless a parameter of its own is set.
	multipath, optional bool

	taps  []linalg.Matrix // zeros until it is known
	known bool
	// noiseVariance is what its training burst or its last estimate showed, or 0.
	noiseVariance float64
	notes         []string // for the user
}

const (
	// longestTraining bounds the samples that are read from each capture of a burst.
	longestTraining  = 1 << 22
	maxTrainingDelay = 10000
)

// trainingParams names the captures of a link's burst: training-ref and training-in
// for channel, loop-training-ref for loop-channel, and so on.
func trainingParams(name string) (ref, in string) {
	prefix := strings.TrimSuffix(name+"-", "channel-")
	return prefix + "training-ref", prefix + "training-in"
}

// linkParams declares a link's file and its training burst.
func linkParams(name, summary string) []blocks.Param {
	ref, in := trainingParams(name)
	return []blocks.Param{
		{Name: name, Kind: blocks.Path, Summary: summary + ", as JSON or .npy"},
		{Name: ref, Kind: blocks.Path, Summary: "to learn " + name + " instead: capture of a burst with an independent signal on each transmit antenna"},
		{Name: in, Kind: blocks.Path, Summary: "capture of what the receive antennas heard of it"},
	}
}

func (l *link) field() string { return strings.ReplaceAll(l.name, "-", "_") }

// flat returns the channel of a link that has one tap.
func (l *link) flat() linalg.Matrix { return l.taps[0] }

func (l *link) errUnknown() error {
	ref, in := trainingParams(l.name)
	return blocks.BadParam(l.name, "give a channel file; or %s and %s, with %s and %s or with the estimate port", l.tx.param, l.rx.param, ref, in)
}

// read takes the link's file, if it has one.
func (l *link) read(values blocks.Values) error {
	path := values.Text(l.name)
	if path == "" {
		return nil
	}
	if ref, in := trainingParams(l.name); values.Has(ref) || values.Has(in) {
		return blocks.BadParam(l.name, "give a channel file or a training burst, not both")
	}
	file, err := matrixfile.Read(path)
	if err != nil {
		return err
	}
	if file.Taps > 1 && !l.multipath {
		return blocks.BadParam(l.name, "%s has %d taps, and this channel must be flat, with 1", path, file.Taps)
	}
	if err := l.agree(l.tx, file.Transmit, path, "transmit"); err != nil {
		return err
	}
	for tap := range file.Taps {
		matrix := linalg.New(file.Receive, file.Transmit)
		for i := range matrix.Data {
			matrix.Data[i] = file.Values[i*file.Taps+tap]
		}
		l.taps, l.known = append(l.taps, matrix), true
	}
	return l.agree(l.rx, file.Receive, path, "receive")
}

func (l *link) agree(a *array, count int, path, side string) error {
	switch {
	case a.count == 0:
		a.count, a.file = count, path
	case a.count != count && a.file == "":
		return blocks.BadParam(a.param, "it is %d, but %s has %d", a.count, path, count)
	case a.count != count:
		return blocks.BadParam(l.name, "%s has %d %s antennas, but %s has %d", path, count, side, a.file, a.count)
	}
	return nil
}

// learn comes after every link's read, since another's file may give the antenna counts.
func (l *link) learn(values blocks.Values) error {
	ref, in := trainingParams(l.name)
	sized := l.tx.count > 0 && l.rx.count > 0
	switch {
	case l.known, l.optional && !sized && !values.Has(ref) && !values.Has(in):
		return nil
	case !sized || values.Has(ref) != values.Has(in):
		return l.errUnknown()
	case values.Has(ref):
		return l.train(values.Text(ref), values.Text(in))
	}
	l.taps = []linalg.Matrix{linalg.New(l.rx.count, l.tx.count)}
	return nil
}

func (l *link) train(sentPath, heardPath string) error {
	sent, err := l.readBurst(sentPath, l.tx.count)
	if err != nil {
		return err
	}
	heard, err := l.readBurst(heardPath, l.rx.count)
	if err != nil {
		return err
	}
	training, err := mimo.Learn(sent, heard, maxTrainingDelay)
	if err != nil {
		return fmt.Errorf("%s and %s: %w", sentPath, heardPath, err)
	}
	l.taps, l.known, l.noiseVariance = []linalg.Matrix{training.Channel}, true, training.NoiseVariance
	l.notes = append(l.notes, fmt.Sprintf("learned the %s at a delay of %d samples; it leaves %.1f dB of what was heard",
		l.name, training.Delay, duplex.Decibels(training.Unexplained)))
	return nil
}

func (l *link) readBurst(path string, antennas int) (mimo.Burst, error) {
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
				l.notes = append(l.notes, warning)
			}
			return burst, nil
		} else if err != nil {
			return burst, err
		}
	}
	return burst, fmt.Errorf("%s is longer than the %d samples that a training burst may have", path, longestTraining)
}

// channelIn reads a frame's matrix, which must have the link's shape.
func (l *link) channelIn(frame blocks.Frame, field string) (linalg.Matrix, error) {
	channel := linalg.New(l.rx.count, l.tx.count)
	rows, _ := frame[field].([]any)
	if len(rows) != l.rx.count {
		return channel, fmt.Errorf("%w: its field %q has %d rows, and there are %d receive antennas", blocks.ErrBadFrame, field, len(rows), l.rx.count)
	}
	for i, row := range rows {
		entries, err := blocks.Frame{field: row}.Complexes(field)
		if err != nil {
			return channel, err
		}
		if len(entries) != l.tx.count {
			return channel, fmt.Errorf("%w: row %d of its %s has %d entries, and there are %d transmit antennas", blocks.ErrBadFrame, i+1, field, len(entries), l.tx.count)
		}
		copy(channel.Row(i), linalg.Widen(entries))
	}
	if !linalg.IsFinite(linalg.Energy(channel.Data)) {
		return channel, fmt.Errorf("%w: its %s holds NaN or infinity", blocks.ErrBadFrame, field)
	}
	return channel, nil
}

// carries refuses more streams than either end has antennas.
func (l *link) carries(streams int) error {
	if err := l.tx.carries("streams", streams, "transmit"); err != nil {
		return err
	}
	return l.rx.carries("streams", streams, "receive")
}

func (a *array) carries(param string, streams int, side string) error {
	if streams > a.count {
		return blocks.BadParam(param, "%d streams are more than the %d %s antennas can carry", streams, a.count, side)
	}
	return nil
}

var snrParam = blocks.Param{Name: "snr-db", Kind: blocks.Real, Min: -100, Max: 200, Unit: "dB",
	Summary: "how far an antenna's noise is below unit power; unset, what the training burst or the estimates show, or else 20"}

// noise returns the variance that snrParam describes.
func (l *link) noise(values blocks.Values) float64 {
	switch {
	case values.Has(snrParam.Name):
		return channel.Power(-values.Real(snrParam.Name))
	case l.noiseVariance > 0:
		return l.noiseVariance
	}
	return 0.01
}
