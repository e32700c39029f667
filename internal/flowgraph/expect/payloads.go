package expect

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/engine"
)

// shownLines is how many differences of one kind a report lists.
const shownLines = 8

// Payloads wants exactly the listed payloads, or those of Source, in their order.
type Payloads struct {
	Of     Recording
	Listed []string // in hex
	Source *Recording
	// Partial allows losses, so long as AtLeast arrive and the First are among them. Nothing else may arrive.
	Partial        bool
	AtLeast, First int
}

func (r Recording) payloads() (payloads []string, err error) {
	err = r.Frames(func(index int64, frame blocks.Frame) error {
		payload, err := frame.Bytes(blocks.Payload.Data)
		if err != nil {
			return fmt.Errorf("frame %d of %s has no payload", index, r.Name)
		}
		payloads = append(payloads, hex.EncodeToString(payload))
		return nil
	})
	return payloads, err
}

// Verify implements [Check].
func (p Payloads) Verify(map[string]engine.Counts) error {
	got, err := p.Of.payloads()
	wanted := p.Listed
	if err == nil && p.Source != nil {
		wanted, err = p.Source.payloads()
	}
	if err != nil {
		return err
	}
	missing, unexpected := unmatched(wanted, got), unmatched(got, wanted)
	arrived := len(wanted) - len(missing)
	demand := ""
	switch {
	case len(unexpected) > 0:
		demand = fmt.Sprintf(", and %d others", len(unexpected))
	case !p.Partial && len(missing) > 0:
	case !p.Partial && !slices.Equal(got, wanted):
		return p.misordered(got, wanted)
	case arrived < p.AtLeast:
		demand = fmt.Sprintf("; expected at least %d", p.AtLeast)
	case p.First > len(wanted) || (len(missing) > 0 && missing[0] < p.First):
		demand = fmt.Sprintf("; expected the first %d among them", p.First)
	default:
		return nil
	}
	report := []string{fmt.Sprintf("%s gave %d of the %d payloads%s", p.Of, arrived, len(wanted), demand)}
	return errors.New(strings.Join(slices.Concat(report, listing("missing", missing, wanted), listing("unexpected", unexpected, got)), "\n"))
}

func (p Payloads) misordered(got, wanted []string) error {
	first := 0
	for got[first] == wanted[first] {
		first++
	}
	return fmt.Errorf("%s gave the payloads in another order; frame %d is\n%s, and should be\n%s", p.Of, first, got[first], wanted[first])
}

// unmatched returns the places in list of what others lacks. Repeats count.
func unmatched(list, others []string) (places []int) {
	supply := map[string]int{}
	for _, payload := range others {
		supply[payload]++
	}
	for place, payload := range list {
		if supply[payload]--; supply[payload] < 0 {
			places = append(places, place)
		}
	}
	return places
}

func listing(label string, places []int, payloads []string) (lines []string) {
	for _, place := range places[:min(len(places), shownLines)] {
		lines = append(lines, fmt.Sprintf("%-10s frame %d: %.200s", label, place, payloads[place]))
	}
	if len(places) > shownLines {
		lines = append(lines, fmt.Sprintf("%-10s %d more", label, len(places)-shownLines))
	}
	return lines
}
