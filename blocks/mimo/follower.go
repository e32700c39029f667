package mimo

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/linalg"
)

// follower is what the blocks that design filters from channels share. It finds
// the channels, and designs anew at the offset of each estimate.
type follower struct {
	// links begins with the one that an estimate's field `channel` describes.
	links []*link
	// design takes up the links as they are from that offset on.
	design func(at uint64, out blocks.Output) error
	// filter takes the items from that offset on, under one design.
	filter func(samples []complex64, offset uint64, out blocks.Output) error

	waiting []estimate // by offset
	said    map[string]bool
}

// estimate is new channels, and the offset from which they hold.
type estimate struct {
	at            uint64
	channels      map[*link]linalg.Matrix
	noiseVariance float64
}

// mostWaiting bounds the estimates that wait for their offsets.
const mostWaiting = 1 << 12

func estimatePort(fields string) blocks.Port {
	return blocks.Port{Name: "estimate", Type: blocks.AnyFrame, Optional: true,
		Summary: "new channels in " + fields + "; the field `at` names the offset at which one applies"}
}

// follow reads or learns the links. It keeps those that are in use.
func (f *follower) follow(values blocks.Values, links ...*link) error {
	for _, step := range []func(*link, blocks.Values) error{(*link).read, (*link).learn} {
		for _, l := range links {
			if err := step(l, values); err != nil {
				return err
			}
		}
	}
	f.links, f.said = slices.DeleteFunc(links, func(l *link) bool { return l.taps == nil }), map[string]bool{}
	return nil
}

// sayOnce logs the first message of each format.
func (f *follower) sayOnce(out blocks.Output, format string, args ...any) {
	if !f.said[format] {
		f.said[format] = true
		out.Logf(format, args...)
	}
}

// warnOfRank tells of a channel that has room for fewer streams than are sent.
func (f *follower) warnOfRank(out blocks.Output, l *link, rank, streams int) {
	if l.known && rank < streams {
		f.sayOnce(out, "the "+l.name+" is singular: it carries %d of the %d streams", rank, streams)
	}
}

func (f *follower) Start(out blocks.Output) error {
	for _, l := range f.links {
		for _, note := range l.notes {
			out.Logf("%s", note)
		}
		if !l.known && !l.optional && !out.Connected("estimate") {
			return l.errUnknown()
		} else if !l.known && out.Connected("estimate") {
			out.Logf("the %s counts as zero until its first estimate comes", l.name)
		}
	}
	return f.design(0, out)
}

func (f *follower) Receive(_ string, frame blocks.Frame, _ blocks.Output) error {
	if frame["locked"] == false || frame["crc_ok"] == false {
		return nil // rls-sic has found no echo yet, or idd-rx no frame
	}
	next := estimate{channels: map[*link]linalg.Matrix{}}
	for i, l := range f.links {
		field := l.field()
		if i == 0 && !frame.Has(field) && (frame.Has("channel") || !slices.ContainsFunc(f.links, func(l *link) bool { return frame.Has(l.field()) })) {
			field = "channel"
		} else if !frame.Has(field) {
			continue
		}
		var err error
		if next.channels[l], err = l.channelIn(frame, field); err != nil {
			return err
		}
	}
	if frame.Has("at") {
		at, err := frame.Int("at")
		if err != nil {
			return err
		}
		next.at = uint64(max(at, 0))
	}
	next.noiseVariance, _ = frame.Real("noise_variance")
	return f.await(next)
}

func (f *follower) await(next estimate) error {
	place, taken := slices.BinarySearchFunc(f.waiting, next.at, func(e estimate, at uint64) int { return cmp.Compare(e.at, at) })
	switch {
	case taken:
		maps.Copy(f.waiting[place].channels, next.channels)
		f.waiting[place].noiseVariance = cmp.Or(next.noiseVariance, f.waiting[place].noiseVariance)
	case len(f.waiting) >= mostWaiting:
		return fmt.Errorf("%w: %d estimates are waiting for their offsets already", blocks.ErrBadFrame, mostWaiting)
	default:
		f.waiting = slices.Insert(f.waiting, place, next)
	}
	return nil
}

func (e estimate) apply() {
	for l, channel := range e.channels {
		l.taps, l.known = []linalg.Matrix{channel}, true
		if e.noiseVariance > 0 {
			l.noiseVariance = e.noiseVariance
		}
	}
}

func (f *follower) Process(in []blocks.Chunk, out blocks.Output) error {
	samples, offset := in[0].Complex(), in[0].Offset
	for left := uint64(in[0].Items); left > 0; {
		for ; len(f.waiting) > 0 && f.waiting[0].at <= offset; f.waiting = f.waiting[1:] {
			f.waiting[0].apply()
			if err := f.design(offset, out); err != nil {
				return err
			}
		}
		items := left
		if len(f.waiting) > 0 {
			items = min(items, f.waiting[0].at-offset)
		}
		length := len(samples) / int(left) * int(items)
		if err := f.filter(samples[:length], offset, out); err != nil {
			return err
		}
		samples, offset, left = samples[length:], offset+items, left-items
	}
	return nil
}
