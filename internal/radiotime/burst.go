package radiotime

import (
	"fmt"

	"github.com/gr-undertone/undertone/blocks"
)

// The tags that gr-uhd's USRP sink reads.
const (
	StartOfBurstTag = "tx_sob"
	EndOfBurstTag   = "tx_eob"
	BurstTimeTag    = "tx_time"
)

// BurstTime returns when a frame is to be sent, if it says.
func BurstTime(frame blocks.Frame) (time Time, timed bool, err error) {
	time, timed = FromValue(frame[BurstTimeTag])
	if frame.Has(BurstTimeTag) && (!timed || time.Seconds < 0 || time.Fraction < 0) {
		return time, false, fmt.Errorf("%w: its field %q is not whole seconds and a fraction", blocks.ErrBadFrame, BurstTimeTag)
	}
	return time, timed, nil
}

// BurstTags returns the tags that make that many samples one burst for gr-uhd's
// sink. The burst is timed if the frame that it carries has the field tx_time.
func BurstTags(frame blocks.Frame, lengthTag string, samples int) ([]blocks.Tag, error) {
	time, timed, err := BurstTime(frame)
	if err != nil {
		return nil, err
	}
	tags := []blocks.Tag{{Key: StartOfBurstTag, Value: true}, {Key: lengthTag, Value: int64(samples)}}
	if timed {
		tags = append(tags, blocks.Tag{Key: BurstTimeTag, Value: time.Tuple()})
	}
	return append(tags, blocks.Tag{Key: EndOfBurstTag, Value: true, Offset: uint64(samples - 1)}), nil
}
