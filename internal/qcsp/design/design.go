// Package design turns a payload size and a rate into a profile, and predicts
// and measures a profile's sensitivity. docs/design.md gives the methods.
package design

import (
	"fmt"
	"math"

	"github.com/gr-undertone/undertone/internal/fec/construct"
	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/fec/gf"
	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/sequence"
)

// The choices of a CRC, beside the standard ones.
const (
	NoCRC = "none"
	// AutoCRC is crc-16 where the code has fewer than safeCheckBits, and else none.
	AutoCRC = "auto"
)

const (
	// With fewer check bits, the receiver gives wrong payloads often enough to notice.
	safeCheckBits = 80
	// The front end takes a strong frame for an impulse unless it fills most of the stretch that sets the level.
	minChips   = frontend.LevelLag + frontend.BlockChips
	minSymbols = 6
	// The detector's work on each chip grows with the square of a frame's symbols.
	maxSymbols = 1024
)

// Request is what a profile must carry, and how.
type Request struct {
	PayloadBytes int
	// Rate is the code's K/N. The CRC counts in K.
	Rate      float64
	FieldSize int
	// CRC names a standard check, or is [NoCRC] or [AutoCRC].
	CRC  string
	Seed uint64
}

func (r Request) size(field *gf.Field, check crc.CRC) (n, k int) {
	k = (8*r.PayloadBytes + check.Width + field.Bits() - 1) / field.Bits()
	return int(math.Round(float64(k) / r.Rate)), k
}

// Profile designs the code and both sequences.
func Profile(request Request) (*profile.Profile, error) {
	field, err := gf.New(request.FieldSize)
	if err != nil {
		return nil, err
	}
	check := crc.Standard[request.CRC]
	if n, k := request.size(field, check); request.CRC == AutoCRC && (n-k)*field.Bits() < safeCheckBits {
		check = crc.Standard["crc-16"]
	}
	n, k := request.size(field, check)
	if least := max((minChips+field.Size()-1)/field.Size(), minSymbols); n < least {
		return nil, fmt.Errorf("the frame would have %d symbols, and the receiver needs %d of GF(%d): use a rate of %d/%d or less", n, least, field.Size(), k, least)
	}
	if n > maxSymbols {
		return nil, fmt.Errorf("the frame would have %d symbols, and the limit is %d: use a higher rate, a larger field or fewer bytes", n, maxSymbols)
	}
	code, err := construct.Build(construct.Options{FieldSize: field.Size(), N: n, K: k, Seed: request.Seed})
	if err != nil {
		return nil, fmt.Errorf("%d bytes at a rate of %.3g: %w", request.PayloadBytes, request.Rate, err)
	}
	spreading, err := sequence.Spreading(field.Size(), request.Seed)
	if err != nil {
		return nil, err
	}
	overmodulation, err := sequence.Overmodulation(n, sequence.DefaultTries, request.Seed)
	if err != nil {
		return nil, err
	}
	return profile.New("designed", code, spreading, overmodulation, request.PayloadBytes, check), nil
}
