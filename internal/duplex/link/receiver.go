package link

import (
	"math"

	"github.com/gr-undertone/undertone/internal/duplex/joint"
	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/linalg"
)

const (
	// writeStep bounds how much is filtered at once, and with that the memory.
	writeStep = 1 << 13
	// filterSpoils is how many of its last samples the matched filter gets wrong, for want of later input.
	filterSpoils = 8
)

// Config describes a receiver.
type Config struct {
	Waveform
	// Joint gives the kind, the method, the effort and Taps. Its EchoTaps count symbols here.
	Joint joint.Config
	// EchoSpan is the length of the echo, in symbols.
	EchoSpan int
	// Delay is the echo's, in input samples. If it is nil, it is searched for up to MaxDelay either way.
	Delay    *int
	MaxDelay int
	// MaxFrequency bounds the carrier offset, in cycles a symbol.
	MaxFrequency float64
	// OnEcho, if set, hears of each new delay.
	OnEcho func(delay int)
}

// Frame is a payload that passed its CRC.
type Frame struct {
	Payload []byte
	// Sample is where its first symbol peaks in the input, by the strongest path.
	Sample float64
	// SNRdB is per symbol, and Frequency in cycles a symbol.
	SNRdB, Frequency float64
	Passes           int
}

// Counts are a receiver's totals.
type Counts struct {
	// Failed counts the sync words after which nothing decoded, and Own the frames dropped as this radio's.
	Decoded, Failed, Own int64
	// Echoes counts the delays found.
	Echoes int64
}

// Receiver decodes a stream. Its frames do not depend on how the input is cut.
type Receiver struct {
	Counts
	*reader
	finder *finder
	// stride is the input's samples for each of the tapes'.
	stride float64
	// origin is the input's offset at the tapes' sample 0, and next the first start that is not ruled out.
	origin  uint64
	next    int64
	written int64
	// pending is an alarm, from next on, that waits for the rest of its frame.
	pending *alarm
	frames  []Frame
}

// NewReceiver fails where the standard has no such code.
func NewReceiver(config Config) (*Receiver, error) {
	code, format, err := config.frame()
	if err != nil {
		return nil, err
	}
	rate := min(config.SamplesPerSymbol, 2)
	r := &Receiver{
		stride: float64(config.SamplesPerSymbol) / float64(rate),
		finder: newFinder(format.Known[:config.Sync], rate, config.Joint.Taps, config.MaxFrequency),
	}
	length := rate * max(segmentSymbols, segmentPerTap*config.EchoSpan)
	c := &canceller{
		heard: newTape(config.SamplesPerSymbol), sent: newTape(config.SamplesPerSymbol), length: length,
		fit: newEchoFit(rate*config.EchoSpan, length), maxDelay: int(math.Ceil(float64(config.MaxDelay) / r.stride)),
		onFound: func(delay int) {
			if r.Echoes++; config.OnEcho != nil {
				config.OnEcho(int(math.Round(float64(delay) * r.stride)))
			}
		},
	}
	if config.Delay != nil {
		c.fixed = new(int(math.Round(float64(*config.Delay) / r.stride)))
	}
	frame := config.Joint
	frame.Code, frame.Format, frame.Lead, frame.TrackCarrier = code, format, frame.Taps/3, true
	frame.EchoTaps = rate * min(frame.EchoTaps, config.EchoSpan)
	r.reader = newReader(frame, c, rate)
	r.Restart(0)
	return r, nil
}

// Restart begins a stream at that offset. Call Finish on the last one first.
func (r *Receiver) Restart(offset uint64) {
	r.restart(r.before())
	r.origin, r.next, r.written, r.pending = offset, 0, 0, nil
}

// Unusable counts the samples that were not finite, or beyond 1e15.
func (r *Receiver) Unusable() int64 { return r.heard.unusable + r.sent.unusable }

// Write takes what was heard and as much of what was sent. The list of frames is valid until the next call.
func (r *Receiver) Write(heard, sent []complex64) []Frame {
	r.frames = r.frames[:0]
	for first := 0; first < len(heard); first += writeStep {
		end := min(first+writeStep, len(heard))
		r.heard.write(heard[first:end])
		r.sent.write(sent[first:end])
		r.advance(math.MaxInt64)
	}
	r.written += int64(len(heard))
	return r.frames
}

// TailSamples is how much more of what was sent the last samples may need, where the echo comes first.
func (r *Receiver) TailSamples() int { return int(float64(r.reach()) * r.stride) }

// Tail takes those samples, after the last Write.
func (r *Receiver) Tail(sent []complex64) { r.sent.write(sent) }

// Finish returns the frames that the end of the stream held back.
func (r *Receiver) Finish() []Frame {
	r.frames = r.frames[:0]
	if r.written > 0 {
		// A frame that the end cuts short is not waited for.
		margin := r.finder.needs() + (len(r.whole.Heard)-r.format.Symbols())*r.rate + 2*interpolationReach
		end := int64(float64(r.written)/r.stride) + int64(margin)
		if r.limit = end - int64(margin); r.rate > 1 {
			r.limit -= filterSpoils
		}
		r.heard.padTo(end + int64(r.length))
		r.sent.padTo(end + int64(r.length+r.reach()))
		r.advance(end)
	}
	return r.frames
}

// advance looks for frames after every segment, so each is read with the same weights however the input came.
func (r *Receiver) advance(end int64) {
	for r.residual.End() < end && r.step() {
		for r.look() {
		}
		r.discard(r.next - int64(r.before()))
	}
}

// look rules out some starts or reads a frame, and reports whether there were samples enough.
func (r *Receiver) look() bool {
	if r.pending == nil {
		end := r.next + int64(r.finder.needs())
		if r.residual.End() < end {
			return false
		}
		found, ruledOut := r.finder.find(r.residual.Slice(r.next, end))
		if r.next += int64(ruledOut); ruledOut > 0 {
			return true
		}
		r.pending = &found
	}
	found := *r.pending
	at := r.next + int64(found.at)
	if r.residual.End() < at+int64(len(r.clean)-r.before()) {
		return false
	}
	r.pending, r.next = nil, at+int64(r.finder.spread/2+r.rate)
	switch result := r.read(at, found, r.finder.spacing); {
	case !result.OK:
		r.Failed++
	case r.isOwn(at, result):
		r.Own++
	default:
		r.accept(float64(at)+found.fraction, result)
		r.next = max(r.next, at+int64(r.format.Symbols()*r.rate-r.finder.spread))
	}
	return true
}

func (r *Receiver) accept(at float64, result joint.Result) {
	r.Decoded++
	r.lastFrequency = result.Frequency
	r.frames = append(r.frames, Frame{
		Payload: bitcode.Pack(result.Message), Sample: float64(r.origin) + at*r.stride,
		SNRdB: 10 * math.Log10(linalg.Energy(result.Channel)/result.Noise), Frequency: result.Frequency, Passes: result.Passes,
	})
}
