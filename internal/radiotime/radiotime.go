// Package radiotime turns a USRP source's tags into the time of any sample.
package radiotime

import (
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/pmt"
)

// The tags of gr-uhd's source.
const (
	TimeTag = "rx_time"
	RateTag = "rx_rate"
)

// Time is split as UHD splits it: a float64 alone loses nanoseconds.
type Time struct {
	Seconds  int64
	Fraction float64
}

// Add returns the time that many seconds later.
func (t Time) Add(seconds float64) Time {
	whole := math.Floor(t.Fraction + seconds)
	return Time{t.Seconds + int64(whole), t.Fraction + seconds - whole}
}

// Sub returns the seconds from u to t.
func (t Time) Sub(u Time) float64 { return float64(t.Seconds-u.Seconds) + (t.Fraction - u.Fraction) }

// Tuple returns the time as a tag holds it.
func (t Time) Tuple() pmt.Tuple { return pmt.Tuple{uint64(max(t.Seconds, 0)), t.Fraction} }

// List returns the time as a frame holds it.
func (t Time) List() []any { return []any{t.Seconds, t.Fraction} }

// FromValue reads what Tuple or List wrote.
func FromValue(value any) (Time, bool) {
	parts, _ := value.([]any)
	if tuple, ok := value.(pmt.Tuple); ok {
		parts = tuple
	}
	if len(parts) != 2 {
		return Time{}, false
	}
	fields := blocks.Frame{"seconds": parts[0], "fraction": parts[1]}
	seconds, secondsErr := fields.Int("seconds")
	fraction, fractionErr := fields.Real("fraction")
	return Time{seconds, fraction}, secondsErr == nil && fractionErr == nil
}

// Clock follows the time and rate tags of one stream.
type Clock struct {
	// Rate is in samples per second, and 0 until a tag gives it.
	Rate   float64
	anchor Time
	offset uint64
	isSet  bool
}

// Observe takes note of a time or rate tag. After a gap of unknown length the
// time is unknown until the next time tag.
func (c *Clock) Observe(tag blocks.Tag) {
	switch tag.Key {
	case TimeTag:
		if time, ok := FromValue(tag.Value); ok {
			c.anchor, c.offset, c.isSet = time, tag.Offset, true
		}
	case blocks.GapTag:
		if lost, _ := tag.Value.(int64); lost < 0 && tag.Offset != c.offset {
			c.isSet = false
		}
	case RateTag:
		if rate, err := (blocks.Frame{RateTag: tag.Value}).Real(RateTag); err == nil && rate > 0 {
			if now, ok := c.At(float64(tag.Offset)); ok {
				c.anchor, c.offset = now, tag.Offset
			}
			c.Rate = rate
		}
	}
}

// At returns the time of a sample, once both tags have been seen.
func (c *Clock) At(sample float64) (Time, bool) {
	if !c.isSet || c.Rate == 0 {
		return Time{}, false
	}
	return c.anchor.Add((sample - float64(c.offset)) / c.Rate), true
}

// Overflow reports whether a tag, not yet observed, shows that the radio lost
// samples, and how many (-1 if unknown). A retune repeats the time without a jump.
func (c *Clock) Overflow(tag blocks.Tag) (lost int64, overflow bool) {
	time, isTime := FromValue(tag.Value)
	if tag.Key != TimeTag || !isTime || !c.isSet || tag.Offset == c.offset {
		return 0, false
	}
	expected, known := c.At(float64(tag.Offset))
	jump := math.Round(time.Sub(expected) * c.Rate)
	if !known || jump < 0 || jump > 1<<53 {
		return -1, true
	}
	return int64(jump), jump > 0
}
