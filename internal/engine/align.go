package engine

import (
	"cmp"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/wire"
)

// Push queues a segment and processes all that the inputs now allow. The engine
// keeps the data, unless the block has only this one stream input. Set
// reconnected where a stream without offsets was broken.
func (e *Engine) Push(port string, segment wire.Segment, reconnected bool) error {
	input := e.input(port)
	if err := e.checkWhole(input, segment); err != nil {
		return err
	}
	input.push(segment, reconnected)
	input.ended = input.ended || segment.IsEnd()
	return e.process()
}

// Wants reports whether an input may be read: it is not too far ahead of the others.
func (e *Engine) Wants(port string) bool {
	input := e.input(port)
	return input == nil || (input.queued < input.lead() && input.queuedTags < maxQueuedTags)
}

// maxQueuedTags bounds the tags that wait with the items of an input that is ahead.
const maxQueuedTags = 1 << 20

// Starved names an input that holds up the main one, if any does.
func (e *Engine) Starved() (port string, starved bool) {
	if len(e.inputs) == 0 {
		return "", false
	}
	for _, input := range e.inputs[1:] {
		if input.queued == 0 && !input.ended && (e.inputs[0].queued > 0 || input.tailWanted > 0) {
			return input.port.Name, true
		}
	}
	return "", false
}

// process feeds the block. The main input sets the timeline: the others lose
// what lies before it, and zeros stand in for what they lack.
func (e *Engine) process() error {
	main := e.inputs[0]
	for len(main.pieces) > 0 {
		e.rebase(main)
		e.position = main.headOffset()
		items := min(main.headItems(), MaxChunk)
		for _, other := range e.inputs[1:] {
			if items = e.available(other, items); items == 0 {
				return nil
			}
		}
		items = e.applyControls(items)
		for i, input := range e.inputs {
			if len(input.pieces) > 0 && input.headOffset() == e.position {
				e.chunks[i] = input.take(items)
			} else {
				e.chunks[i] = input.standIn(e.position, items)
			}
		}
		e.out.follow(e.chunks[0])
		e.position += uint64(items)
		if err := e.instance.Block.(blocks.StreamBlock).Process(e.chunks, e.out); err != nil {
			return err
		}
	}
	e.done = e.done || (main.ended && main.port.Name == e.instance.Inputs[0].Name && e.feedTails())
	return nil
}

// available returns how many of the wanted items an input can give or stand in for now.
func (e *Engine) available(other *streamInput, wanted int) int {
	for len(other.pieces) > 0 {
		e.rebase(other)
		ahead := int64(other.headOffset() - e.position)
		e.noteApart(other, ahead)
		switch {
		case ahead > 0:
			return int(min(int64(wanted), ahead))
		case ahead == 0:
			return min(wanted, other.headItems())
		default:
			other.take(int(min(-ahead, int64(other.headItems()))))
			other.wasMissing = true // what follows is not continuous with the last chunk
		}
	}
	if !other.ended {
		return 0
	}
	if !other.saidShort {
		other.saidShort = true
		e.sink.Logf("input %s ended after %d items, before %s did; zeros stand in for the rest",
			other.port.Name, other.counts.Items, e.inputs[0].port.Name)
	}
	return wanted
}

// noteApart says once that an input's offsets are too far from the main one's to be an accident.
func (e *Engine) noteApart(other *streamInput, ahead int64) {
	if max(ahead, -ahead) > int64(other.lead()) && !other.saidApart {
		other.saidApart = true
		e.sink.Logf("input %s is at offset %d and %s at %d; inputs are aligned by offset, so they must count from the same start",
			other.port.Name, other.headOffset(), e.inputs[0].port.Name, e.position)
	}
}

// rebase continues the timeline where a sender started anew. Two inputs that
// restart within a lead of each other share an origin again, so their offsets
// align them; one that restarts alone goes on from where it was.
func (e *Engine) rebase(input *streamInput) {
	head := &input.pieces[0]
	if head.hidden > 0 && head.hidden <= maxHidden {
		e.skipHidden(input, head.hidden)
	}
	if head.hidden = 0; !head.restart {
		return
	}
	head.restart = false
	input.shift = e.position - head.Offset
	main, now := e.inputs[0], restart{at: e.position, seen: true}
	for _, other := range e.inputs[1:] {
		switch input {
		case main:
			other.mainRestart = now
		case other:
			other.ownRestart = now
		}
		own, mains := other.ownRestart, other.mainRestart
		if own.seen && mains.seen && max(own.at, mains.at)-min(own.at, mains.at) <= uint64(other.lead()) {
			other.shift, other.ownRestart, other.mainRestart = main.shift, restart{}, restart{}
		}
	}
}

// maxHidden tells an overflow from a radio's clock being set.
const maxHidden = 1 << 24

// skipHidden keeps the inputs aligned in time where one lost items without a
// jump in its offsets, as a radio does. Inputs that lose the same items stay as they are.
func (e *Engine) skipHidden(input *streamInput, items uint64) {
	for _, other := range e.inputs[1:] {
		switch input {
		case e.inputs[0]:
			other.shift, other.saidApart = other.shift-items, true
		case other:
			other.shift, other.saidApart = other.shift+items, true
		}
	}
}

func (in *streamInput) lead() int { return cmp.Or(in.port.Lead, blocks.DefaultLead) }
