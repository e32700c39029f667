package survey

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/radiotime"
	"github.com/gr-undertone/undertone/internal/wire"
)

// Traffic is what came from an endpoint.
type Traffic struct {
	Messages  int64   `json:"messages"`
	Malformed int64   `json:"malformed"`
	Seconds   float64 `json:"seconds"`
	// ItemRate is the items, or the frames, that arrived in a second; 0 if all came at once.
	ItemRate  float64 `json:"measured_rate"`
	Keys      Tally   `json:"keys"`
	TagHeader bool    `json:"tag_header"`
	ItemBytes int     `json:"item_bytes,omitempty"`
	Tags      Tally   `json:"tags"`
	// Gaps counts jumps in the offsets, reconnections and a radio's overflows; Lost is the items in those of known length.
	Gaps   int64 `json:"gaps"`
	Lost   int64 `json:"lost"`
	Frames Tally `json:"frames"`
	Ended  bool  `json:"ended"`

	first, last       time.Time
	items, firstItems int64
	clock             radiotime.Clock
	nextOffset        uint64
	begun             bool
}

// Tally counts things by name, and keeps the last value of each.
type Tally map[string]Seen

// Seen is one name of a tally.
type Seen struct {
	Count int64  `json:"count"`
	Last  string `json:"last,omitempty"`
}

// mostNames keeps a sender that never repeats a name from filling the memory.
const mostNames = 64

func (t Tally) add(name, value string) {
	name = fmt.Sprintf("%.80s", name)
	if _, known := t[name]; !known && len(t) >= mostNames {
		name = "(others)"
	}
	t[name] = Seen{t[name].Count + 1, fmt.Sprintf("%.200s", value)}
}

func (t Tally) describe(row rowWriter, what string) {
	for _, name := range slices.Sorted(maps.Keys(t)) {
		if seen := t[name]; seen.Last == "" {
			row(what, "%q, %d time(s)", name, seen.Count)
		} else {
			row(what, "%s, %d time(s); the last: %s", name, seen.Count, seen.Last)
		}
	}
}

// follow notes a segment's tags, and any break before it.
func (t *Traffic) follow(segment wire.Segment, reconnected bool) {
	jumped := t.TagHeader && t.begun && segment.Offset != t.nextOffset
	if jumped || (reconnected && t.begun && !t.TagHeader) {
		t.Gaps++
	}
	if jumped && segment.Offset > t.nextOffset {
		t.Lost += int64(segment.Offset - t.nextOffset)
	}
	for _, tag := range segment.Tags {
		lost, isGap := t.clock.Overflow(tag)
		if tag.Key == blocks.GapTag {
			lost, _ = tag.Value.(int64)
			isGap = true
		}
		if isGap && !(jumped && tag.Offset == segment.Offset) {
			t.Gaps, t.Lost = t.Gaps+1, t.Lost+max(lost, 0)
		}
		t.clock.Observe(tag)
		t.Tags.add(tag.Key, fmt.Sprint(tag.Value))
	}
	t.begun, t.nextOffset = true, segment.Offset+uint64(len(segment.Data)/t.ItemBytes)
}

// count notes items that arrived at that time. Those of the first message took no time that was seen.
func (t *Traffic) count(items int, at time.Time) {
	if t.first.IsZero() {
		t.first, t.firstItems = at, int64(items)
	}
	t.last, t.items = at, t.items+int64(items)
	if t.Seconds = t.last.Sub(t.first).Seconds(); t.Seconds > 0.01 {
		t.ItemRate = float64(t.items-t.firstItems) / t.Seconds
	}
}

func (t *Traffic) describe(row rowWriter) {
	summary := []string{fmt.Sprintf("%d in %.2f s", t.Messages, t.Seconds)}
	if t.Malformed > 0 {
		summary = append(summary, fmt.Sprintf("%d malformed", t.Malformed))
	}
	if t.Ended {
		summary = append(summary, "then the stream ended")
	}
	row("messages", "%s", strings.Join(summary, ", "))
	if t.ItemRate > 0 {
		row("measured", "a rate of %.4g items/s", t.ItemRate)
	}
	if t.Keys.describe(row, "key"); len(t.Keys) == 0 {
		row("key", "none")
	}
	if t.Frames.describe(row, "frames"); t.ItemBytes == 0 {
		return
	}
	if !t.TagHeader {
		row("tags", "no tag header: the sender's Pass Tags is off")
		row("gaps", "%d reconnection(s); without the header, lost samples do not show", t.Gaps)
		return
	}
	if t.Tags.describe(row, "tag"); len(t.Tags) == 0 {
		row("tags", "none")
	}
	row("gaps", "%d, with %d items known to be lost", t.Gaps, t.Lost)
}
