package message

import (
	"fmt"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
)

// maxListed bounds the cells or hypotheses that one message may ask a block to try.
const maxListed = 1024

// fields reads a frame, and keeps the first error.
type fields struct {
	frame blocks.Frame
	err   *error
}

func take[T any](f fields, read func(blocks.Frame, string) (T, error), name string) T {
	value, err := read(f.frame, name)
	if *f.err == nil {
		*f.err = err
	}
	return value
}

func (f fields) real(name string) float64 { return take(f, blocks.Frame.Real, name) }

func (f fields) list(name string) []fields {
	var list []fields
	for _, item := range take(f, blocks.Frame.Frames, name) {
		list = append(list, fields{item, f.err})
	}
	f.require(len(list) <= maxListed, "it lists %d %s; the limit is %d", len(list), name, maxListed)
	return list
}

func (f fields) require(holds bool, format string, args ...any) {
	if !holds && *f.err == nil {
		*f.err = fmt.Errorf("%w: %s", blocks.ErrBadFrame, fmt.Sprintf(format, args...))
	}
}

func (f fields) requireProfile(p *profile.Profile) {
	name, named := f.frame["profile"].(string)
	f.require(!named || name == p.Name || p.PN == nil, "it was made for profile %s, and this block has %s", name, p.Name)
}
