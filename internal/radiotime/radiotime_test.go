package radiotime

import (
	"math"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
)

var start = Time{1700000000, 0.75}

func timeTag(offset uint64, secondsLater float64) blocks.Tag {
	return blocks.Tag{Offset: offset, Key: TimeTag, Value: start.Add(secondsLater).Tuple()}
}

func runningClock() *Clock {
	clock := &Clock{}
	clock.Observe(timeTag(0, 0))
	clock.Observe(blocks.Tag{Key: RateTag, Value: 4e6})
	return clock
}

func TestTimeOfASample(t *testing.T) {
	clock := runningClock()
	if got, ok := clock.At(1_000_001); !ok || got.Seconds != 1700000001 || math.Abs(got.Fraction-250e-9) > 1e-15 {
		t.Errorf("got %v, %v", got, ok)
	}
	clock.Observe(blocks.Tag{Offset: 4e6, Key: RateTag, Value: 1e6})
	if got, _ := clock.At(5e6); math.Abs(got.Sub(start)-2) > 1e-12 {
		t.Errorf("after a change of rate: %v", got)
	}
	clock.Observe(blocks.Tag{Offset: 6e6, Key: blocks.GapTag, Value: int64(-1)})
	if _, ok := clock.At(6e6); ok {
		t.Error("the time is still known after a gap of unknown length")
	}
}

func TestOverflow(t *testing.T) {
	for name, c := range map[string]struct {
		tag      blocks.Tag
		lost     int64
		overflow bool
	}{
		"a retune":         {timeTag(4000, 1e-3), 0, false},
		"an overflow":      {timeTag(4000, 3e-3), 8000, true},
		"one sample":       {timeTag(4000, 4001/4e6), 1, true},
		"a clock set back": {timeTag(4000, -5), -1, true},
		"another tag":      {blocks.Tag{Offset: 4000, Key: "tx_time", Value: start.Tuple()}, 0, false},
	} {
		if lost, overflow := runningClock().Overflow(c.tag); lost != c.lost || overflow != c.overflow {
			t.Errorf("%s: got %d, %v", name, lost, overflow)
		}
	}
}
