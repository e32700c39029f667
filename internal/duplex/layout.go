package duplex

import "slices"

// extent is a window of taps around a delay: that tap, Before earlier ones and After later ones.
type extent struct {
	Before int `json:"before"`
	After  int `json:"after"`
}

func (e extent) taps() int { return e.Before + 1 + e.After }

func (e extent) union(other extent) extent {
	return extent{max(e.Before, other.Before), max(e.After, other.After)}
}

func (e extent) within(other extent) extent {
	return extent{min(e.Before, other.Before), min(e.After, other.After)}
}

// resized shares that many taps between the two sides as the extent does.
func (e extent) resized(taps int) extent {
	before := (taps - 1) * (2*e.Before + 1) / (2 * e.taps())
	return extent{before, taps - 1 - before}
}

// Windows are never smaller than these unless the user asks: the prior silences
// a tap that is not needed, so a spare one costs only time.
var (
	leastLinear    = extent{10, 21}
	leastNonlinear = extent{5, 7}
	leastMinor     = extent{3, 3}
)

// These bound what the data can ask for, since several terms take that many taps.
const (
	mostNonlinearTaps = 128
	mostMinorTaps     = 32
)

// layout says where a model's taps lie.
type layout struct {
	// Delays has the strongest path of each reference.
	Delays    []int  `json:"delays"`
	Linear    extent `json:"linear"`
	Nonlinear extent `json:"nonlinear"`
}

// needs is what the data ask of a layout.
type needs struct{ linear, nonlinear extent }

// layoutFor reconciles what the data need with what the user fixed.
func (c *Config) layoutFor(delays []int, need needs) layout {
	l := layout{Delays: delays, Linear: need.linear.union(leastLinear), Nonlinear: need.nonlinear.union(leastNonlinear)}
	switch {
	case c.Taps > 0 && c.Precursor != nil:
		l.Linear = extent{*c.Precursor, c.Taps - 1 - *c.Precursor}
	case c.Taps > 0 && need.linear.taps() <= c.Taps:
		spare := leastLinear.resized(c.Taps - need.linear.taps() + 1)
		l.Linear = extent{need.linear.Before + spare.Before, need.linear.After + spare.After}
	case c.Taps > 0:
		l.Linear = need.linear.resized(c.Taps)
	case c.Precursor != nil:
		l.Linear.Before = *c.Precursor
	}
	if c.NonlinearTaps > 0 {
		l.Nonlinear = l.Nonlinear.resized(c.NonlinearTaps)
	} else {
		l.Nonlinear = l.Nonlinear.resized(min(l.Nonlinear.taps(), mostNonlinearTaps)).within(l.Linear)
	}
	if l.weightCount(c.Order) > MaxWeights && need != (needs{}) {
		half := func(e extent) extent { return extent{e.Before / 2, e.After / 2} }
		return c.layoutFor(delays, needs{half(need.linear), half(need.nonlinear)})
	}
	return l
}

// window returns the taps of one kind of term.
func (l layout) window(kind termKind) extent {
	switch {
	case kind == linearTerm:
		return l.Linear
	case kind.isMinor():
		return l.Nonlinear.resized(min((l.Nonlinear.taps()+1)/2, mostMinorTaps)).union(leastMinor).within(l.Nonlinear)
	}
	return l.Nonlinear
}

// weightCount includes DC.
func (l layout) weightCount(order int) int {
	count := 0
	for _, kind := range termKinds(order) {
		count += l.window(kind).taps()
	}
	return count*len(l.Delays) + 1
}

// covers reports whether each delay falls among the linear taps.
func (l layout) covers(delays []int) bool {
	return slices.EqualFunc(l.Delays, delays, func(own, delay int) bool {
		return delay >= own-l.Linear.Before && delay <= own+l.Linear.After
	})
}
