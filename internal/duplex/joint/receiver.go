package joint

import (
	"cmp"

	"github.com/gr-undertone/undertone/internal/fec/nrldpc"
)

// Kind is one of the five receivers.
type Kind string

// The receivers, with their names in the thesis.
const (
	Blind          Kind = "blind"            // DSICED3_W/OF
	JointBlind     Kind = "joint-blind"      // JIB_DSICED3
	Partial        Kind = "partial"          // JIB_DSICED3_PF
	SemiBlind      Kind = "semi-blind"       // SB_DSICED3_W/OF
	JointSemiBlind Kind = "joint-semi-blind" // JISB_DSICED3
)

// Kinds names them all.
var Kinds = []string{string(Blind), string(JointBlind), string(Partial), string(SemiBlind), string(JointSemiBlind)}

// UsesPilots reports whether the receiver looks at known symbols.
func (k Kind) UsesPilots() bool { return k == SemiBlind || k == JointSemiBlind }

// HasFeedback reports whether the receiver makes more than one pass.
func (k Kind) HasFeedback() bool { return k != Blind && k != SemiBlind }

// Method is the form in which a receiver runs.
type Method string

// The methods.
const (
	Improved Method = "improved"
	Printed  Method = "printed"
)

// Methods names them both.
var Methods = []string{string(Improved), string(Printed)}

// The defaults. Those of the printed method are the thesis's.
const (
	DefaultShare    = 0.25
	DefaultAttempts = 32

	printedPasses, improvedPasses = 4, 64
	// loneIterations are for a receiver without feedback. The improved passes share sharedIterations, with at least one each.
	loneIterations, sharedIterations = 20, 40
)

// Config describes a receiver.
type Config struct {
	Kind   Kind
	Method Method
	Code   *nrldpc.Code
	// Format must have no known symbols for a blind receiver: see [Format.Blind].
	Format Format
	// Taps is the length of the wanted channel, and Lead the tap that is likeliest to be the strongest.
	Taps, Lead int
	// EchoTaps is the number of an observation's echo rows. It may be 0.
	EchoTaps int
	// Passes, Iterations in each pass, and the Share of the frame that partial feedback refits on have defaults.
	Passes, Iterations int
	Share              float64
	// Attempts is how many guesses at the channel's phase and delay the improved method tries at most.
	Attempts int
	// TrackCarrier makes the improved method fit what is left of the carrier offset.
	TrackCarrier bool
	// EveryPass makes the improved method go on after the frame has decoded, as the printed one does.
	EveryPass bool
}

// Samples returns the length of an observation.
func (c Config) Samples() int { return c.Format.Symbols() + c.Taps - 1 }

func (c Config) withDefaults() Config {
	c.Share, c.Attempts = cmp.Or(c.Share, DefaultShare), cmp.Or(c.Attempts, DefaultAttempts)
	switch {
	case !c.Kind.HasFeedback():
		c.Passes, c.Iterations = 1, cmp.Or(c.Iterations, loneIterations)
	case c.Method == Printed:
		c.Passes, c.Iterations = cmp.Or(c.Passes, printedPasses), cmp.Or(c.Iterations, 1)
	default:
		c.Passes = cmp.Or(c.Passes, improvedPasses)
		c.Iterations = cmp.Or(c.Iterations, max(sharedIterations/c.Passes, 1))
	}
	return c
}

// refitted returns how many samples the passes after the first fit their channels on.
func (c Config) refitted() int {
	if c.Kind == Partial && c.Share < 1 {
		return max(1, int(c.Share*float64(c.Format.Symbols())))
	}
	return c.Samples()
}

// Observation is what was heard of one frame: tap k puts symbol i in Heard[i+k].
type Observation struct {
	Heard []complex64
	// Echo has a row for each tap of the echo: what the radio itself sent, as that tap would add it to Heard.
	Echo [][]complex64
	// Frequency is the wanted signal's carrier offset as far as it is known, in cycles a symbol.
	Frequency float64
}

// Result is a receiver's verdict. Its slices are valid until the next frame.
type Result struct {
	// OK says that Message passes the parity checks, and the CRC if the code has one.
	OK      bool
	Message []uint8
	// Echo and Channel are the two channels, the latter with its phase at the middle of the frame.
	Echo, Channel []complex128
	// Noise is the variance of what they leave unexplained.
	Noise     float64
	Frequency float64
	// Passes and Iterations count the work, that on wrong guesses included.
	Passes, Iterations int
}

// Receiver decodes frames, each on its own. One goroutine may use it at a time.
type Receiver interface {
	Receive(Observation) Result
}

// New returns a receiver.
func New(config Config) Receiver { return newReceiver(config) }

// informed is a receiver whose channel fits can be given the true symbols.
type informed interface {
	Receiver
	receiveKnowing(observation Observation, sent []complex128) Result
}

func newReceiver(config Config) informed {
	if config = config.withDefaults(); config.Method == Printed {
		return newPrinted(config)
	}
	return newImproved(config)
}

// Genie is the thesis's best performance scheme, a bound for experiments: a joint receiver
// that fits both channels on the symbols that were sent, and then equalises and decodes as ever.
type Genie struct{ receiver informed }

// NewGenie returns the bound on a receiver with feedback.
func NewGenie(config Config) Genie { return Genie{newReceiver(config)} }

// Receive takes the frame's symbols too.
func (g Genie) Receive(observation Observation, sent []complex128) Result {
	return g.receiver.receiveKnowing(observation, sent)
}
