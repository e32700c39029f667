package mimo

import (
	"math"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// RelayChannels are the three channels of a relay, each with a row per receive antenna.
type RelayChannels struct {
	Source, Destination linalg.Matrix
	// Loop has a matrix for each tap.
	Loop []linalg.Matrix
}

// RelayConfig is how a relay works. The source's streams have unit power.
type RelayConfig struct {
	Streams int
	// Amplify repeats receive antenna n on transmit antenna n, with no beams, null or equaliser.
	Amplify bool
	// Slot above 0 is half duplex: the relay listens for that many items, then sends for as many.
	Slot int
	// Power is the sum over the transmit antennas, while it sends.
	Power, NoiseVariance float64
	// Window is the time constant, in items, of the meter that sets the gain.
	Window int
	// FixedGain takes the gain from the channels. The meter then only holds the power under twice Power.
	FixedGain bool
}

// RelayDesign is a relay's filters: it sends a gain times Speak·Listen times what it hears.
type RelayDesign struct {
	RelayConfig
	Listen, Speak linalg.Matrix
	// First and Second are the hops' beams, of which the source and the destination apply their halves.
	First, Second Beams
}

// DesignRelay joins the null-space filters, the beams and the MMSE equaliser (Ahmed's equations 3.5 and 3.52).
func DesignRelay(config RelayConfig, channels RelayChannels) RelayDesign {
	source, destination := channels.Source, channels.Destination
	null := Projection{linalg.Identity(destination.Cols), linalg.Identity(source.Rows)}
	if !config.Amplify && config.Slot == 0 {
		null = NullSpaces(channels.Loop, config.Streams)
	}
	d := RelayDesign{RelayConfig: config,
		First:  beamsWithin(source, config.Streams, Projection{linalg.Identity(source.Cols), null.Receive}),
		Second: beamsWithin(destination, config.Streams, Projection{null.Transmit, linalg.Identity(destination.Rows)}),
	}
	if config.Amplify {
		paired := min(source.Rows, destination.Cols)
		d.Listen, d.Speak = null.Receive.RowRange(0, paired), null.Transmit.Columns(indices(0, paired))
		return d
	}
	d.Speak = d.Second.Transmit
	var leaks []linalg.Matrix
	for _, tap := range d.heardOf(channels.Loop) {
		leaks = append(leaks, d.First.Receive.Mul(tap).Mul(d.Speak).Scaled(math.Sqrt(config.Power/float64(config.Streams))))
	}
	equaliser := MMSE(d.First.Receive.Mul(source).Mul(d.First.Transmit), Covariance(config.Streams, config.NoiseVariance, leaks...))
	d.Listen = equaliser.Mul(d.First.Receive)
	return d
}

// heardOf returns the taps of the loop that the relay hears: none in half duplex.
func (d RelayDesign) heardOf(loop []linalg.Matrix) []linalg.Matrix {
	if d.Slot > 0 {
		return nil
	}
	return loop
}

// Leak returns the power of its own signal that the relay listens to, over that of its noise.
func (d RelayDesign) Leak(loop []linalg.Matrix) (ratio float64) {
	noise := d.NoiseVariance * linalg.Energy(d.Listen.Data)
	for _, tap := range d.heardOf(loop) {
		if noise > 0 {
			ratio += linalg.Energy(d.Listen.Mul(tap).Mul(d.Speak).Data) * d.Power / float64(d.Speak.Cols) / noise
		}
	}
	return ratio
}

// Settle returns the gain at which the relay sends its Power on those channels, with
// its own signal going round the loop, and the covariance of what it then sends.
func (d RelayDesign) Settle(channels RelayChannels) (gain float64, sent linalg.Matrix) {
	fresh := Covariance(d.Listen.Cols, d.NoiseVariance, channels.Source.Mul(d.First.Transmit))
	fresh = d.Listen.Mul(fresh).MulAdjoint(d.Listen)
	var leaks []linalg.Matrix
	for _, tap := range d.heardOf(channels.Loop) {
		leaks = append(leaks, d.Listen.Mul(tap).Mul(d.Speak))
	}
	// Speak is orthonormal, so the power is already that of what goes into it.
	forwarded := linalg.New(fresh.Rows, fresh.Rows)
	const mostTurns = 100
	for range mostTurns {
		heard, before := fresh, forwarded
		for _, leak := range leaks {
			heard = heard.Plus(1, leak.Mul(forwarded).MulAdjoint(leak))
		}
		if !(heard.Trace() > 0) {
			break
		}
		gain, forwarded = math.Sqrt(d.Power/heard.Trace()), heard.Scaled(d.Power/heard.Trace())
		if linalg.Energy(forwarded.Plus(-1, before).Data) < 1e-8*d.Power*d.Power {
			break
		}
	}
	return gain, d.Speak.Mul(forwarded).MulAdjoint(d.Speak)
}

// Relay forwards a stream. Its caller adds the delay.
type Relay struct {
	config        RelayConfig
	listen, speak *simd.Mixer
	width         int // between the two
	fixedGain     float64

	metered   int
	meanPower float64
	// Unheard counts the items that came while a half-duplex relay was sending.
	Unheard int64
	// Broken counts the items that were NaN or infinite. They are forwarded as zeros.
	Broken int64
}

// Use takes up a design. The gain counts only if the design's is fixed.
func (r *Relay) Use(design RelayDesign, gain float64) {
	r.config, r.fixedGain = design.RelayConfig, gain
	r.listen, r.speak, r.width = NewMixer(design.Listen), NewMixer(design.Speak), design.Listen.Rows
}

// Forward returns an item to send for each that is heard from that offset on. They are valid until the next call.
func (r *Relay) Forward(heard []complex64, offset uint64) []complex64 {
	streams, slot := r.listen.Apply(heard), uint64(r.config.Slot)
	for rest := streams; len(rest) > 0; rest, offset = rest[r.width:], offset+1 {
		item, power := rest[:r.width], 0.0
		for _, sample := range item {
			power += linalg.Power(complex128(sample))
		}
		switch {
		case slot > 0 && offset/slot%2 == 1:
			r.Unheard++
			clear(item)
		case !(power <= math.MaxFloat64):
			r.Broken++
			clear(item)
		case power > 0:
			gain := r.gainAt(power)
			for i, sample := range item {
				item[i] = complex64(linalg.Scale(complex128(sample), gain))
			}
		}
	}
	return r.speak.Apply(streams)
}

// gainAt meters an item before it is sent, so no loop can run away, however short and strong.
func (r *Relay) gainAt(power float64) float64 {
	r.metered = min(r.metered+1, r.config.Window)
	weight := 1 / float64(r.metered)
	r.meanPower = r.meanPower*(1-weight) + power*weight
	gain := math.Sqrt(r.config.Power / r.meanPower)
	if r.config.FixedGain {
		return min(r.fixedGain, math.Sqrt2*gain)
	}
	return gain
}
