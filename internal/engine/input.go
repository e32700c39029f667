package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/radiotime"
	"github.com/gr-undertone/undertone/internal/wire"
)

// unknownLength is the length of a gap that offsets do not measure.
const unknownLength = -1

// piece is a run of items with no break inside. Offsets are the sender's.
type piece struct {
	wire.Segment
	gap     bool
	restart bool   // the sender's offsets began anew here
	hidden  uint64 // items lost before it that the offsets do not show
}

// restart is the position at which a sender began anew.
type restart struct {
	at   uint64
	seen bool
}

// streamInput finds the gaps in one input and queues its items.
type streamInput struct {
	port   blocks.BoundPort
	counts *PortCounts
	logf   func(string, ...any)
	clock  radiotime.Clock
	pieces []piece
	queued int
	// queuedTags counts the tags in pieces.
	queuedTags int
	next       uint64 // the offset expected of the next segment
	begun      bool
	ended      bool

	// Adding shift to the sender's offsets gives the block's, which never go back.
	shift uint64
	// This input's last restart and the main input's, until they are paired.
	ownRestart, mainRestart restart
	saidApart               bool
	// What a blocks.TailReader still wants past the main input's end.
	tailOffset uint64
	tailWanted int

	wasMissing bool
	saidShort  bool
	zeros      []byte
}

func (in *streamInput) push(segment wire.Segment, reconnected bool) {
	size := in.port.ItemBytes()
	items := uint64(len(segment.Data) / size)
	lost := int64(0)
	switch {
	case !in.begun:
	case reconnected || segment.Offset < in.next:
		lost, in.clock = unknownLength, radiotime.Clock{}
	default:
		lost = int64(segment.Offset - in.next)
	}
	if items == 0 {
		if lost > 0 && segment.IsEnd() {
			in.countGap(segment.Offset, lost, "the stream's tail is missing")
		}
		return
	}
	in.begun, in.next = true, segment.Offset+items
	in.counts.Items += int64(items)
	in.queued += int(items)

	defer in.countTags(len(in.pieces))
	tags := slices.Clone(segment.Tags)
	for i := range tags {
		tags[i].Offset = min(max(tags[i].Offset, segment.Offset), in.next-1)
	}
	slices.SortStableFunc(tags, func(a, b blocks.Tag) int { return cmp.Compare(a.Offset, b.Offset) })

	current := piece{Segment: wire.Segment{Offset: segment.Offset, Data: segment.Data}, restart: lost == unknownLength}
	if lost != 0 {
		cause := "the offsets jump"
		if lost == unknownLength {
			cause = "the sender restarted"
		}
		in.markGap(&current, lost, cause)
	}
	for _, tag := range tags {
		lost, isGap := in.clock.Overflow(tag)
		cause := "the radio overflowed"
		if tag.Key == blocks.GapTag {
			lost, isGap = tag.Value.(int64)
			cause = "lost upstream"
		}
		in.clock.Observe(tag)
		if isGap {
			if tag.Offset > current.Offset {
				cut := int(tag.Offset-current.Offset) * size
				rest := current.Data[cut:]
				current.Data = current.Data[:cut]
				in.pieces = append(in.pieces, current)
				current = piece{Segment: wire.Segment{Offset: tag.Offset, Data: rest}}
				// Tags that came first in the list may belong to this same item.
				before := &in.pieces[len(in.pieces)-1]
				keep := tagsBefore(before.Tags, tag.Offset)
				current.Tags, before.Tags = slices.Clone(before.Tags[keep:]), before.Tags[:keep]
			}
			if !current.gap && lost > 0 {
				current.hidden = uint64(lost)
				in.retime(&current, lost, tags)
			}
			in.markGap(&current, lost, cause)
		}
		if !isGap || tag.Key != blocks.GapTag {
			current.Tags = append(current.Tags, tag)
		}
	}
	in.pieces = append(in.pieces, current)
}

func (in *streamInput) countTags(firstNew int) {
	for _, added := range in.pieces[firstNew:] {
		in.queuedTags += len(added.Tags)
	}
}

// retime adds a time tag where items were lost upstream but the offsets no longer
// show it, as after a stretch of GNU Radio blocks: later times would be early.
func (in *streamInput) retime(p *piece, lost int64, tags []blocks.Tag) {
	now, known := in.clock.At(float64(p.Offset) + float64(lost))
	isRetimed := func(tag blocks.Tag) bool { return tag.Key == radiotime.TimeTag && tag.Offset == p.Offset }
	if known && !slices.ContainsFunc(tags, isRetimed) {
		tag := blocks.Tag{Offset: p.Offset, Key: radiotime.TimeTag, Value: now.Tuple()}
		in.clock.Observe(tag)
		p.Tags = append(p.Tags, tag)
	}
}

// markGap counts one gap per item, however many signs of it there are.
func (in *streamInput) markGap(p *piece, lost int64, cause string) {
	if !p.gap {
		p.gap = true
		p.Tags = append(p.Tags, blocks.Tag{Offset: p.Offset, Key: blocks.GapTag, Value: lost})
		in.countGap(p.Offset, lost, cause)
	}
}

func (in *streamInput) countGap(offset uint64, lost int64, cause string) {
	in.counts.Gaps++
	in.counts.Lost += min(max(lost, 0), math.MaxInt64-in.counts.Lost)
	switch {
	case !WorthLogging(in.counts.Gaps):
	case lost < 0:
		in.logf("input %s: gap %d, of unknown length, before offset %d (%s)", in.port.Name, in.counts.Gaps, offset, cause)
	default:
		in.logf("input %s: gap %d, of %d items, before offset %d (%s)", in.port.Name, in.counts.Gaps, lost, offset, cause)
	}
}

// WorthLogging thins out a repeated complaint: the first ten, then powers of two.
func WorthLogging(count int64) bool { return count <= 10 || count&(count-1) == 0 }

func tagsBefore(tags []blocks.Tag, offset uint64) int {
	count := 0
	for count < len(tags) && tags[count].Offset < offset {
		count++
	}
	return count
}

func (in *streamInput) headOffset() uint64 { return in.pieces[0].Offset + in.shift }
func (in *streamInput) headItems() int     { return len(in.pieces[0].Data) / in.port.ItemBytes() }

// take removes items from the first piece.
func (in *streamInput) take(items int) blocks.Chunk {
	head := &in.pieces[0]
	size, tagCount := items*in.port.ItemBytes(), tagsBefore(head.Tags, head.Offset+uint64(items))
	chunk := blocks.Chunk{
		Offset: in.headOffset(), Items: items, Data: head.Data[:size],
		Tags: head.Tags[:tagCount:tagCount], Gap: head.gap || in.wasMissing,
	}
	for i := range chunk.Tags {
		chunk.Tags[i].Offset += in.shift
	}
	head.Offset += uint64(items)
	head.Data, head.Tags, head.gap = head.Data[size:], head.Tags[tagCount:], false
	if len(head.Data) == 0 {
		*head, in.pieces = piece{}, in.pieces[1:]
	}
	in.queued, in.queuedTags = in.queued-items, in.queuedTags-tagCount
	in.wasMissing = false
	return chunk
}

// standIn returns zeros for items that this input lacks.
func (in *streamInput) standIn(offset uint64, items int) blocks.Chunk {
	if size := items * in.port.ItemBytes(); len(in.zeros) < size {
		in.zeros = make([]byte, size)
	}
	gap := !in.wasMissing
	in.wasMissing = true
	return blocks.Chunk{Offset: offset, Items: items, Data: in.zeros[:items*in.port.ItemBytes()], Gap: gap, Missing: true}
}
