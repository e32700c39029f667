package ofdm

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/simd"
)

// Packet is a packet's place in a stream.
type Packet struct {
	// Start is the index of the preamble's first sample.
	Start int64
	// Frequency is the carrier offset, in cycles per sample.
	Frequency float64
	// Cut says that the stream broke off, fell silent or began another packet before
	// this one's end, or that it began after its preamble. Then Start is only a guess.
	Cut bool
}

// The short training is sought in a window of blocks, which it fills at least once.
const (
	scanBlock    = 128
	windowBlocks = 6
	// patienceBlocks is how long the best window must stay unbeaten.
	patienceBlocks = 3
	// The best window ends about this far after the packet's start, give or take locatorReach.
	bestWindowEnd = Oversampling*ShortLength - 96
	locatorReach  = 352

	// A window is worth a closer look if this much of its energy repeats as the short training does.
	candidateShare = 0.2
	// The few samples at a burst's edge can pass that test by chance, so the
	// end of the short training is tested again once the long one has placed it.
	confirmSamples, confirmShare = 640, 0.25
	// From sureShare up it is a packet, even if the stream ends before the long training.
	sureShare = 0.6
	// silentShare is the power of a last symbol that was never sent, relative to the training.
	silentShare = 0.05
	// A stream began inside a packet if its first samples have openingShare of the next packet's power.
	openingSamples, openingShare = 4 * scanBlock, 0.5
	// endSlack is how many samples a packet may seem to lack, since the strongest path may be a late one.
	endSlack = 16
	// otherNodeReach is how far apart the two preambles of a two-way link may start.
	otherNodeReach = Oversampling * (PreambleLength + ShortLength)
)

// repetition sums conj(x[n])·x[n+lag] at lags of none, half and all of the short training's period.
type repetition struct{ energy, half, whole complex128 }

// share is near 1 in the short training, and near 0 in noise, data, a tone or a DC offset.
func (r repetition) share() float64 {
	return (cmplx.Abs(r.whole) - cmplx.Abs(r.half)) / max(real(r.energy), cmplx.Abs(r.whole), math.SmallestNonzeroFloat32)
}

// Finder finds the packets in a stream. What it finds does not depend on how the stream is cut.
type Finder struct {
	Tape
	format  Format
	locator *Locator

	origin int64
	// opening is the power of the first samples, until there is a packet to compare it with.
	opening float64
	// endedInPacket says that the last stream broke off in a packet, which must not count twice.
	endedInPacket bool

	position int64 // of the next block to scan
	limit    int64 // the stream's end, once that is known
	blocks   [windowBlocks]repetition
	scratch  [confirmSamples + shortLag]complex64

	best    repetition
	bestEnd int64
	// hasBest is set during a short training, and isOpen from its long training to the packet's end.
	hasBest, isOpen bool
	open            Packet
	closed          []Packet
}

// NewFinder returns a finder for a stream that starts at index 0.
func NewFinder(format Format) *Finder {
	f := &Finder{format: format, locator: NewLocator(locatorReach)}
	f.Restart(0)
	return f
}

// Restart forgets the stream, and begins another at that index.
func (f *Finder) Restart(start int64) {
	f.Reset(start)
	f.origin, f.opening = start, 0
	f.position, f.limit, f.blocks = start, math.MaxInt64, [windowBlocks]repetition{}
	f.hasBest, f.isOpen, f.closed = false, false, f.closed[:0]
}

// Finish marks the stream's end, so that Next waits for nothing more.
func (f *Finder) Finish() { f.limit = f.End() }

func (f *Finder) has(end int64) bool { return end <= f.End() || f.limit == f.End() }

// Next returns the next packet, once the tape also holds that many samples after it.
func (f *Finder) Next(margin int) (Packet, bool) {
	for len(f.closed) == 0 && f.advance() {
	}
	if len(f.closed) == 0 || !f.has(f.endOf(f.closed[0])+int64(margin)) {
		return Packet{}, false
	}
	packet := f.closed[0]
	f.closed = append(f.closed[:0], f.closed[1:]...)
	return packet, true
}

// Settled returns an index before which no packet that is still to come starts.
func (f *Finder) Settled() int64 {
	switch {
	case len(f.closed) > 0:
		return f.closed[0].Start
	case f.isOpen:
		return f.open.Start
	}
	return f.position - patienceBlocks*scanBlock - bestWindowEnd - locatorReach
}

func (f *Finder) endOf(packet Packet) int64 { return packet.Start + int64(f.format.Samples()) }

// advance takes one step, and reports whether it could.
func (f *Finder) advance() bool {
	switch {
	case f.hasBest && f.position >= f.bestEnd+patienceBlocks*scanBlock:
		return f.examineBest()
	case f.isOpen && (f.position >= f.endOf(f.open) || f.position >= f.limit && !f.hasBest):
		const symbol = Oversampling * SymbolLength
		end := f.endOf(f.open)
		f.close(end-endSlack > f.limit || f.Power(end-symbol, symbol) < silentShare*f.Power(f.open.Start+longOffset, longSamples))
	case f.has(f.position+scanBlock+shortLag) && (f.position < f.limit || f.hasBest):
		f.scan()
	default:
		return false
	}
	return true
}

func (f *Finder) close(cut bool) {
	f.open.Cut, f.isOpen, f.endedInPacket = cut, false, f.endOf(f.open)-endSlack > f.limit
	f.closed = append(f.closed, f.open)
}

func (f *Finder) repetitionAt(start int64, count int) repetition {
	f.Read(f.scratch[:count+shortLag], start)
	samples := f.scratch[:count]
	return repetition{simd.DotConj(samples, samples), simd.DotConj(samples, f.scratch[shortLag/2:]), simd.DotConj(samples, f.scratch[shortLag:])}
}

func (f *Finder) scan() {
	copy(f.blocks[:], f.blocks[1:])
	f.blocks[windowBlocks-1] = f.repetitionAt(f.position, scanBlock)
	if f.position += scanBlock; f.position == f.origin+openingSamples && !f.endedInPacket {
		f.opening = f.Power(f.origin, openingSamples)
	}
	var sum repetition
	for _, block := range f.blocks {
		sum = repetition{sum.energy + block.energy, sum.half + block.half, sum.whole + block.whole}
	}
	if sum.share() > candidateShare && (!f.hasBest || cmplx.Abs(sum.whole) > cmplx.Abs(f.best.whole)) {
		f.best, f.bestEnd, f.hasBest = sum, f.position, true
	}
}

// examineBest looks for the long training after a short one, and reports whether it had the samples for that.
func (f *Finder) examineBest() bool {
	near := f.bestEnd - bestWindowEnd
	preambleEnd := near + Oversampling*PreambleLength
	if !f.has(preambleEnd + locatorReach) {
		return false
	}
	f.hasBest = false
	packet, found := f.locator.Locate(&f.Tape, near, cmplx.Phase(f.best.whole)/(2*math.Pi*shortLag))
	if found && f.repetitionAt(packet.Start+Oversampling*ShortLength-shortLag-confirmSamples, confirmSamples).share() > confirmShare {
		f.position, f.blocks = max(f.position, packet.Start+Oversampling*PreambleLength), [windowBlocks]repetition{}
		f.begin(packet)
	} else if preambleEnd > f.limit && f.best.share() > sureShare {
		f.begin(Packet{Start: near})
	}
	return true
}

func (f *Finder) begin(packet Packet) {
	if packet.Start > f.origin+openingSamples && f.opening > openingShare*f.Power(packet.Start, Oversampling*ShortLength) {
		f.closed = append(f.closed, Packet{Start: f.origin - int64(f.format.Samples()), Cut: true})
	}
	f.opening = 0
	isOtherNode := f.isOpen && f.format.Stagger != Alone && packet.Start-f.open.Start < otherNodeReach
	if isOtherNode && f.format.Stagger == First {
		return
	}
	if f.isOpen && !isOtherNode {
		f.close(true)
	}
	f.open, f.isOpen = packet, true
}
