package engine

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/wire"
)

// maxSegmentBytes keeps wide vector items from making huge messages.
const maxSegmentBytes = 8 * MaxChunk

// output is the blocks.Output that a block sees.
type output struct {
	Sink
	instance *blocks.Instance
	counts   map[string]*PortCounts
	streams  map[string]*streamOutput
	frames   map[string]blocks.Type

	read       uint64 // items of the main input so far
	nextOffset uint64 // expected of its next chunk
}

type streamOutput struct {
	itemBytes int
	written   uint64
	offset    uint64
	// Both wait for the item whose index, a count of items written, they name.
	tags  []blocks.Tag
	skips []skip
}

// skip repeats a jump of the input's offsets on the output.
type skip struct{ index, items uint64 }

func newOutput(instance *blocks.Instance, sink Sink, counts map[string]*PortCounts) *output {
	o := &output{Sink: sink, instance: instance, counts: counts, streams: map[string]*streamOutput{}, frames: map[string]blocks.Type{}}
	for _, port := range instance.Outputs {
		counts[port.Name] = &PortCounts{}
		if port.Type.IsStream() {
			o.streams[port.Name] = &streamOutput{itemBytes: port.ItemBytes()}
		} else {
			o.frames[port.Name] = port.Type
		}
	}
	return o
}

func (o *output) mainOffset() uint64 {
	if len(o.instance.Outputs) == 0 {
		return 0
	}
	return uint64(o.counts[o.instance.Outputs[0].Name].Items)
}

// follow notes the main input's tags and jumps for the stream outputs.
func (o *output) follow(chunk blocks.Chunk) {
	if !o.instance.Spec.PassTags {
		return
	}
	place := func(index uint64) uint64 { return index }
	if mapper, ok := o.instance.Block.(blocks.TagMapper); ok {
		place = mapper.OutputIndex
	}
	for name, stream := range o.streams {
		if !o.Connected(name) {
			continue
		}
		if chunk.Offset > o.nextOffset {
			stream.skips = append(stream.skips, skip{place(o.read), chunk.Offset - o.nextOffset})
		}
		for _, tag := range chunk.Tags {
			tag.Offset = place(o.read + tag.Offset - chunk.Offset)
			stream.tags = append(stream.tags, tag)
		}
	}
	o.read += uint64(chunk.Items)
	o.nextOffset = chunk.Offset + uint64(chunk.Items)
}

func (o *output) Write(port string, data []byte, tags ...blocks.Tag) error {
	stream := o.streams[port]
	if stream == nil || len(data)%stream.itemBytes != 0 {
		return fmt.Errorf("the block wrote %d bytes to %s, which is no stream port of that item size", len(data), port)
	}
	for _, tag := range tags {
		tag.Offset += stream.written
		stream.tags = append(stream.tags, tag)
	}
	slices.SortStableFunc(stream.tags, func(a, b blocks.Tag) int { return cmp.Compare(a.Offset, b.Offset) })
	for len(data) > 0 {
		segment := stream.next(data)
		data = data[len(segment.Data):]
		o.counts[port].Items += int64(len(segment.Data) / stream.itemBytes)
		if err := o.Stream(port, segment); err != nil {
			return err
		}
	}
	return nil
}

// next cuts one segment from the front of data.
func (s *streamOutput) next(data []byte) wire.Segment {
	items := uint64(min(len(data)/s.itemBytes, MaxChunk, max(maxSegmentBytes/s.itemBytes, 1)))
	for len(s.skips) > 0 && s.skips[0].index <= s.written {
		s.offset += s.skips[0].items
		s.skips = s.skips[1:]
	}
	if len(s.skips) > 0 {
		items = min(items, s.skips[0].index-s.written)
	}
	if len(s.tags) > wire.MaxTags && s.tags[wire.MaxTags].Offset > s.written {
		items = min(items, s.tags[wire.MaxTags].Offset-s.written)
	}
	segment := wire.Segment{Offset: s.offset, Data: data[:int(items)*s.itemBytes]}
	for len(s.tags) > 0 && s.tags[0].Offset < s.written+items {
		tag := s.tags[0]
		tag.Offset = s.offset + max(tag.Offset, s.written) - s.written
		segment.Tags, s.tags = append(segment.Tags, tag), s.tags[1:]
	}
	s.written += items
	s.offset += items
	return segment
}

func (o *output) Send(port string, frame blocks.Frame) error {
	kind, ok := o.frames[port]
	if !ok {
		return fmt.Errorf("the block sent a frame to %s, which is no frame port", port)
	}
	stamped := blocks.Frame{}
	maps.Copy(stamped, frame)
	stamped[wire.TypeField], stamped[wire.VersionField] = kind.Name, wire.Version
	o.counts[port].Items++
	return o.Frame(port, stamped)
}
