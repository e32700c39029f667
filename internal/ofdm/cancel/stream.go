package cancel

import (
	"math"

	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/simd"
)

const (
	// nearReach is how far from the last packet's delay the next one's is sought first.
	nearReach = 96
	// searchSamples is how much of a packet's data a wider search correlates.
	searchSamples = 1024
	// lastSamples end a packet. If cancelling raises their power by lastGrowth, the echo broke off.
	lastSamples = 2 * ofdm.Oversampling * ofdm.SymbolLength
	lastGrowth  = 1.5
)

// Options are what a canceller needs on streams, beyond its Config.
type Options struct {
	// MaxDelay is how many samples later or earlier than the reference the echo may come.
	MaxDelay int
	// CorrectCarrier follows a carrier offset between transmitter and receiver.
	CorrectCarrier bool
	// OnPacket hears of each packet that is cancelled, and Logf of settings that seem wrong. Either may be nil.
	OnPacket func(Report)
	Logf     func(format string, args ...any)
}

// Report describes a cancelled packet.
type Report struct {
	// Start is where its echo begins, and Delay how far that is after the reference.
	Start int64
	Delay int
	// Heard and Residual run from Start to the packet's end, and are valid during the call.
	Heard, Residual []complex64
}

// Counts says what became of the reference's packets. All but the cancelled pass unchanged.
type Counts struct {
	Cancelled, Cut, NoEcho int64
}

// Canceller takes the echo of each packet in a reference out of a stream. It holds
// back a packet and twice the largest delay, and the result does not depend on the cuts.
type Canceller struct {
	Counts
	config     Config
	options    Options
	subtractor subtractor
	finder     *ofdm.Finder
	locator    *ofdm.Locator
	search     *ofdm.DelaySearch

	heard    ofdm.Tape
	released int64
	// used is how far the reference has been cancelled, and delay the last echo's.
	used  int64
	delay int
	said  map[string]bool

	sent, before, after []complex64
}

// New returns a canceller for streams that start at index 0.
func New(config Config, options Options) *Canceller {
	buffer := func() []complex64 { return make([]complex64, config.Format.Samples()+2*Margin) }
	c := &Canceller{
		config: config, options: options, subtractor: newSubtractor(config), said: map[string]bool{},
		finder: ofdm.NewFinder(config.Format), locator: ofdm.NewLocator(nearReach),
		search: ofdm.NewDelaySearch(min(searchSamples, ofdm.Oversampling*ofdm.SymbolLength*config.Format.Symbols), options.MaxDelay),
		sent:   buffer(), before: buffer(), after: buffer(),
	}
	c.Restart(0)
	return c
}

// Restart begins new streams at that index. Call it after Finish.
func (c *Canceller) Restart(start int64) {
	c.finder.Restart(start)
	c.heard.Reset(start)
	c.released, c.used, c.delay = start, math.MinInt64, 0
}

// BadSamples counts the samples of both inputs that were zeroed for not being finite.
func (c *Canceller) BadSamples() int64 { return c.heard.BadSamples + c.finder.BadSamples }

// reach is how far outside a packet of the reference its echo is worked on.
func (c *Canceller) reach() int { return c.options.MaxDelay + nearReach + Margin }

// Process takes as many samples of each input, and returns output that is valid until the next call.
func (c *Canceller) Process(heard, sent []complex64) []complex64 {
	c.heard.Discard(c.released)
	c.heard.Write(heard)
	c.finder.Write(sent)
	c.cancelPackets()
	c.finder.Discard(c.finder.Settled() - Margin)
	return c.release(min(c.finder.Settled()-int64(c.reach()), c.heard.End()))
}

// Tail takes reference from beyond the end of what was heard, which an early echo needs.
func (c *Canceller) Tail(sent []complex64) { c.finder.Write(sent) }

// Finish ends the streams, and returns the rest of the output.
func (c *Canceller) Finish() []complex64 {
	c.finder.Finish()
	c.cancelPackets()
	return c.release(c.heard.End())
}

func (c *Canceller) release(end int64) []complex64 {
	from := c.released
	c.released = max(from, end)
	return c.heard.Slice(from, c.released)
}

func (c *Canceller) sayOnce(message string) {
	if !c.said[message] && c.options.Logf != nil {
		c.said[message] = true
		c.options.Logf("%s", message)
	}
}

func (c *Canceller) cancelPackets() {
	for packet, ok := c.finder.Next(c.reach()); ok; packet, ok = c.finder.Next(c.reach()) {
		switch {
		case packet.Start+int64(c.delay) >= c.heard.End():
			// It lies in the reference's tail alone.
		case packet.Cut:
			c.skipCut()
		default:
			c.cancelPacket(packet.Start)
		}
	}
}

func (c *Canceller) skipCut() {
	c.Cut++
	c.sayOnce("a packet is cut short, or has fewer data symbols than set; such packets are counted, and pass unchanged")
}

// An outcome is that of one try at a packet, from the worst to the best.
type outcome int

const (
	noEcho outcome = iota
	echoCut
	cancelled
)

func (c *Canceller) cancelPacket(start int64) {
	c.readReference(start)
	result := c.try(start, c.delay)
	if result != cancelled {
		data := ofdm.Oversampling * c.config.Format.DataStart()
		result = max(result, c.try(start, c.search.Find(c.sent[Margin+data:], &c.heard, start+int64(data))))
	}
	switch {
	case result == cancelled:
		c.Cancelled++
		if c.config.CPNR && !c.subtractor.extended() {
			c.sayOnce("the reference lacks the inserted tones: for deeper cancellation, turn cpnr on in the transmitter too")
		}
	case result == echoCut || start+int64(c.delay+c.config.Format.Samples()) > c.heard.End():
		c.skipCut()
	default:
		c.NoEcho++
		c.sayOnce("a packet has no echo within the largest delay; such packets are counted, and pass unchanged")
	}
}

// readReference takes a packet and its tails, and nothing of its neighbours.
func (c *Canceller) readReference(start int64) {
	first, end := start-Margin, start+int64(c.config.Format.Samples())
	c.finder.Read(c.sent, first)
	clear(c.sent[:min(max(start-ofdm.Tail, c.used)-first, int64(len(c.sent)))])
	c.used = end + ofdm.Tail
	clear(c.sent[c.used-first:])
	if c.finder.Power(end+ofdm.Tail/2, ofdm.Tail/2) > c.finder.Power(end-lastSamples, lastSamples)/4 {
		c.sayOnce("the reference goes on after a packet's end: are the data symbols and the stagger those of the transmitter?")
	}
}

// try cancels the packet if its echo lies near that delay. The data decide: another node sends the same preamble.
func (c *Canceller) try(start int64, near int) outcome {
	echo, found := c.locator.Locate(&c.heard, start+int64(near), 0)
	if !found {
		return noEcho
	}
	format := c.config.Format
	if echo.Start+int64(format.Samples()-ofdm.Tail/4) > c.heard.End() {
		return echoCut
	}
	c.heard.Read(c.before, echo.Start-Margin)
	if c.options.CorrectCarrier {
		ofdm.Rotate(c.before, -echo.Frequency, 0)
	}
	c.subtractor.subtract(c.after, c.before, c.sent)
	heard, residual := c.before[Margin:][:format.Samples()], c.after[Margin:][:format.Samples()]
	growsFrom := func(first int, factor float64) bool {
		return !(simd.SumSquares(residual[first:]) < factor*simd.SumSquares(heard[first:]))
	}
	data := ofdm.Oversampling * format.DataStart()
	if growsFrom(max(data, len(heard)-lastSamples), lastGrowth) {
		return echoCut
	} else if growsFrom(data, 1) {
		return noEcho
	}
	if c.options.CorrectCarrier {
		ofdm.Rotate(c.after, echo.Frequency, 0)
	}
	c.heard.Overwrite(echo.Start-Margin, c.after)
	delay := int(echo.Start - start)
	c.delay = max(-c.options.MaxDelay, min(delay, c.options.MaxDelay))
	if c.options.OnPacket != nil {
		c.options.OnPacket(Report{Start: echo.Start, Delay: delay, Heard: heard, Residual: residual})
	}
	return cancelled
}
