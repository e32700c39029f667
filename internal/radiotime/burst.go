package radiotime

import (
	"fmt"

	"github.com/gr-undertone/undertone/blocks"
)

// BurstTags returns the tags that make that many samples one burst for gr-uhd's
// sink. The burst is timed if the frame that it carries has the field tx_time.
func BurstTags(frame blocks.Frame, lengthTag string, samples int) ([]blocks.Tag, error) {
	const timeTag = "tx_time"
	tags := []blocks.Tag{{Key: "tx_sob", Value: true}, {Key: lengthTag, Value: int64(samples)}}
	if frame.Has(timeTag) {
		time, ok := FromValue(frame[timeTag])
		if !ok || time.Seconds < 0 || time.Fraction < 0 {
			return nil, fmt.Errorf("%w: its field %q is not whole seconds and a fraction", blocks.ErrBadFrame, timeTag)
		}
		tags = append(tags, blocks.Tag{Key: timeTag, Value: time.Tuple()})
	}
	return append(tags, blocks.Tag{Key: "tx_eob", Value: true, Offset: uint64(samples - 1)}), nil
}
