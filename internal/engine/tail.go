package engine

import "github.com/gr-undertone/undertone/blocks"

// feedTails gives a blocks.TailReader what the other inputs hold past the main
// one's end, and reports whether it has had all that it will get.
func (e *Engine) feedTails() (complete bool) {
	reader, ok := e.instance.Block.(blocks.TailReader)
	if !ok || !e.inputs[0].begun {
		return true
	}
	if !e.inTail {
		e.inTail = true
		for _, other := range e.inputs[1:] {
			other.tailOffset, other.tailWanted = e.position, reader.TailItems()
		}
	}
	complete = true
	for _, other := range e.inputs[1:] {
		other.feedTail(reader)
		complete = complete && other.tailWanted == 0
	}
	return complete
}

// feedTail stops for good at the input's end or first gap.
func (in *streamInput) feedTail(reader blocks.TailReader) {
	for in.tailWanted > 0 && len(in.pieces) > 0 {
		switch head, ahead := in.pieces[0], int64(in.headOffset()-in.tailOffset); {
		case head.restart || ahead > 0 || (ahead == 0 && head.gap):
			in.tailWanted = 0
		case ahead < 0:
			in.take(int(min(-ahead, int64(in.headItems()))))
		default:
			chunk := in.take(min(in.tailWanted, in.headItems(), MaxChunk))
			in.tailOffset += uint64(chunk.Items)
			in.tailWanted -= chunk.Items
			reader.Tail(in.port.Name, chunk)
		}
	}
	if in.ended {
		in.tailWanted = 0
	}
}

// InTail reports whether the main input is all processed, and only another's tail is awaited.
func (e *Engine) InTail() bool { return e.inTail }
