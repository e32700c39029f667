package duplex

import (
	"github.com/gr-undertone/undertone/internal/simd"
)

// Canceller removes the echo of what a radio sent from what it heard.
//
// Every item that goes in comes out once, in order, but later: when its block
// of 256 is complete and the reference that echoes in it has come. The output
// does not depend on how the input is cut.
type Canceller struct {
	config     Config
	ref, heard *tape
	antennas   []*antenna
	position   int // of the next block to clean
	kept       int // how much of the reference before that block may still be read
	ended      bool

	// Events wait here until the output reaches their positions.
	tunings []tuningAt
	gaps    []int
	lost    []span // stand-ins for items that never came, which do not come out

	clean    []complex64
	emitted  int
	meter    meter
	rejected int64
}

type tuningAt struct {
	Tuning
	position int
}

// New returns a canceller. The configuration must lie within the package's limits.
func New(config Config) *Canceller {
	if config.Logf == nil {
		config.Logf = func(string, ...any) {}
	}
	c := &Canceller{config: config, ref: newTape(config.Refs), heard: newTape(config.Antennas), meter: newMeter(config.Antennas)}
	if config.Delay != nil {
		c.config.MaxDelay = max(*config.Delay, -*config.Delay)
	}
	c.kept = history + 3*c.config.MaxDelay + 2*MaxTaps
	for lane := range config.Antennas {
		c.antennas = append(c.antennas, newAntenna(&c.config, lane, c.ref, c.heard))
	}
	return c
}

// Process takes equally many items of what was heard and what was sent, and
// returns the items that are clean now, valid until the next call. A nil sent
// says that the reference is missing: the weights then learn nothing from it.
func (c *Canceller) Process(heard, sent []complex64) []complex64 {
	c.clean = c.clean[:0]
	// Small bites keep the tapes in the cache, and bounded.
	const bite = 16 * blockLength
	for len(heard) > 0 {
		items := min(len(heard)/c.config.Antennas, bite)
		c.reject(c.heard.record(heard[:items*c.config.Antennas]))
		heard = heard[items*c.config.Antennas:]
		if sent == nil {
			c.ref.skip(items)
		} else {
			c.reject(c.ref.record(sent[:items*c.config.Refs]))
			sent = sent[items*c.config.Refs:]
		}
		c.drain()
	}
	return c.clean
}

func (c *Canceller) reject(count int) {
	if count > 0 && c.rejected == 0 {
		c.config.Logf("some samples are NaN, infinite or beyond 1e15: they count as zero, and nothing is learned from them")
	}
	c.rejected += int64(count)
}

// Gap notes a break before the next item. lost is the number of items that both
// streams skip there, or 0 if they skip none or an unknown number.
func (c *Canceller) Gap(lost int) {
	// Standing in for them keeps the reference before the gap in line with its echo after it.
	if lost = min(lost, c.config.MaxDelay+MaxTaps); lost > 0 {
		c.lost = append(c.lost, span{c.heard.end(), c.heard.end() + lost})
		c.heard.skip(lost)
		c.ref.skip(lost)
	}
	c.gaps = append(c.gaps, c.heard.end())
}

// Tune changes the settings, from the block that holds the next item to come in.
func (c *Canceller) Tune(tuning Tuning) {
	if last := len(c.tunings) - 1; last >= 0 && c.tunings[last].position == c.heard.end() {
		c.tunings = c.tunings[:last]
	}
	c.tunings = append(c.tunings, tuningAt{tuning, c.heard.end()})
}

// TailItems returns how many items of the reference, beyond the last one heard, Flush can use.
func (c *Canceller) TailItems() int {
	ahead := 0
	for _, a := range c.antennas {
		for position := c.position; position < c.heard.end(); position += blockLength {
			ahead = max(ahead, a.lookAhead(position))
		}
	}
	return ahead
}

// Tail takes items of the reference from beyond the end of what was heard.
func (c *Canceller) Tail(sent []complex64) { c.reject(c.ref.record(sent)) }

// Flush ends the stream, and returns the items that had not come out yet.
func (c *Canceller) Flush() []complex64 {
	c.clean, c.ended = c.clean[:0], true
	c.ref.extrapolate()
	c.drain()
	c.report()
	for _, a := range c.antennas {
		if tooFewToJudge := a.current != nil && a.watch.judged < 4; !tooFewToJudge && !a.watch.hasCancelled() && c.heard.end() > 0 {
			a.complain()
		}
	}
	return c.clean
}

func (c *Canceller) drain() {
	for c.position < c.heard.end() && (c.ended || c.position+blockLength <= c.heard.end()) {
		c.applyEvents()
		for _, a := range c.antennas {
			if !c.ended && c.position+blockLength+a.lookAhead(c.position) > c.ref.end() {
				return
			}
		}
		for _, a := range c.antennas {
			a.process(c.position)
		}
		c.emit()
		c.position += blockLength
		c.heard.forget(c.position - history)
		c.ref.forget(c.position - c.kept)
	}
}

func (c *Canceller) applyEvents() {
	for ; len(c.tunings) > 0 && c.tunings[0].position < c.position+blockLength; c.tunings = c.tunings[1:] {
		thawed := c.config.Frozen && !c.tunings[0].Frozen
		c.config.Tuning = c.tunings[0].Tuning
		if thawed {
			c.gaps = append([]int{c.position}, c.gaps...) // the echo may have moved meanwhile
		}
	}
	for ; len(c.gaps) > 0 && c.gaps[0] < c.position+blockLength; c.gaps = c.gaps[1:] {
		for _, a := range c.antennas {
			a.noteGap(c.gaps[0])
		}
	}
}

// emit appends the block that was just cleaned, without the stand-ins for lost items.
func (c *Canceller) emit() {
	block := c.heard.held(span{c.position, c.position + blockLength})
	for flaw := range runsOf(1, c.heard.flawed[block.start-c.heard.start:block.end-c.heard.start]) {
		for _, a := range c.antennas {
			for n := flaw.start; n < flaw.end; n++ {
				if a.block.At(n) == 0 {
					a.clean.Re[n], a.clean.Im[n] = 0, 0
				}
			}
		}
	}
	for next := block.start; next < block.end; {
		end, resume := block.end, block.end
		if len(c.lost) > 0 && c.lost[0].start < block.end {
			end, resume = max(c.lost[0].start, next), c.lost[0].end
			if resume <= block.end {
				c.lost = c.lost[1:]
			}
		}
		c.emitRun(span{next - block.start, end - block.start})
		next = resume
	}
	if c.config.StatsInterval > 0 && c.meter.items >= c.config.StatsInterval {
		c.report()
	}
}

func (c *Canceller) emitRun(run span) {
	first, width := len(c.clean), len(c.antennas)
	c.clean = append(c.clean, make([]complex64, run.length()*width)...)
	if width == 1 {
		simd.JoinPlanar(c.clean[first:], c.antennas[0].clean.From(run.start))
	} else {
		for lane, a := range c.antennas {
			for n := run.start; n < run.end; n++ {
				c.clean[first+(n-run.start)*width+lane] = complex(a.clean.Re[n], a.clean.Im[n])
			}
		}
	}
	c.emitted += run.length()
	c.meter.add(c.antennas, run)
}

// Counts returns how many samples were not usable numbers, and how often an echo was found or seen to change.
func (c *Canceller) Counts() (rejected, changes int64) {
	for _, a := range c.antennas {
		changes += a.watch.changes
	}
	return c.rejected, changes
}
