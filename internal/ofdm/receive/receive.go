// Package receive demodulates the packets of package ofdm.
package receive

import (
	"math"
	"math/cmplx"

	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/simd"
)

const (
	// size is that of the FFT, which takes samples as they come, with no decimator to blur the symbols.
	size = ofdm.Oversampling * ofdm.Carriers
	// BackOff is how many samples early the FFT's window lies, for the paths before the strongest.
	BackOff = 10
	// lookAhead is how far a clock error may move a packet's end.
	lookAhead = ofdm.Tail
)

// Packet is a demodulated packet. Its slices are valid during the call that delivers it.
type Packet struct {
	ofdm.Packet
	// Symbols are the equalised data carriers, in the order sent, and Labels those of the nearest points.
	Symbols []complex64
	Labels  []uint8
	// EVM is the symbols' RMS distance from the nearest points, relative to the RMS of those.
	EVM float64
}

// Receiver finds and demodulates the packets in a stream.
type Receiver struct {
	// Cut counts the packets that were skipped for being cut short.
	Cut int64

	format        ofdm.Format
	constellation ofdm.Constellation
	deliver       func(Packet)
	finder        *ofdm.Finder
	fft           *simd.BatchFFT
	training      ofdm.Spectrum
	tracker       tracker
	window        [size]complex64
	packet        Packet
}

// New returns a receiver for a stream that starts at index 0.
func New(format ofdm.Format, c ofdm.Constellation, deliver func(Packet)) *Receiver {
	count := format.Symbols * ofdm.DataCarriers
	return &Receiver{
		format: format, constellation: c, deliver: deliver, finder: ofdm.NewFinder(format),
		fft: simd.NewBatchFFT(size), training: ofdm.LongTraining(false),
		packet: Packet{Symbols: make([]complex64, count), Labels: make([]uint8, count)},
	}
}

// Restart begins a new stream at that index. Call it after Finish.
func (r *Receiver) Restart(start int64) { r.finder.Restart(start) }

// BadSamples counts the samples that were zeroed for not being finite.
func (r *Receiver) BadSamples() int64 { return r.finder.BadSamples }

// Write takes samples, and delivers the packets that they complete.
func (r *Receiver) Write(samples []complex64) {
	r.finder.Write(samples)
	r.drain()
	r.finder.Discard(r.finder.Settled())
}

// Finish ends the stream.
func (r *Receiver) Finish() {
	r.finder.Finish()
	r.drain()
}

func (r *Receiver) drain() {
	for found, ok := r.finder.Next(lookAhead); ok; found, ok = r.finder.Next(lookAhead) {
		if found.Cut {
			r.Cut++
			continue
		}
		r.packet.Packet = found
		r.estimateChannel()
		r.trackSymbols()
		r.refine()
		r.deliver(r.packet)
	}
}

// load puts into a lane the symbol whose body begins at that base sample, taken `late` samples later.
func (r *Receiver) load(lane, body, late int) {
	offset := ofdm.Oversampling*body - BackOff + late
	r.finder.Read(r.window[:], r.packet.Start+int64(offset))
	ofdm.Rotate(r.window[:], -r.packet.Frequency, -r.packet.Frequency*float64(offset))
	r.fft.SetSamples(lane, r.window[:])
}

func (r *Receiver) estimateChannel() {
	for repeat := range ofdm.LongRepeats {
		r.load(repeat, ofdm.LongStart+repeat*ofdm.Carriers, 0)
	}
	r.fft.Forward()
	r.tracker = tracker{constellation: &r.constellation}
	for i, carrier := range carriers {
		var sum complex128
		for repeat := range ofdm.LongRepeats {
			sum += complex128(r.fft.Bin(repeat, carrier))
		}
		r.tracker.setChannel(i, sum*r.training[ofdm.Bin(carrier)]/ofdm.LongRepeats)
	}
}

func (r *Receiver) trackSymbols() {
	for first := 0; first < r.format.Symbols; first += simd.BatchLanes {
		lanes := min(simd.BatchLanes, r.format.Symbols-first)
		late := int(math.Round(r.tracker.delay.value))
		for lane := range lanes {
			r.load(lane, r.format.SymbolStart(first+lane)+ofdm.Prefix, late)
		}
		r.fft.Forward()
		for lane := range lanes {
			var heard [ofdm.Occupied]complex128
			for i, carrier := range carriers {
				heard[i] = complex128(r.fft.Bin(lane, carrier))
			}
			r.tracker.equalise(r.packet.Symbols[(first+lane)*ofdm.DataCarriers:], &heard, first+lane, late)
		}
	}
}

// refine corrects each carrier's gain by all the packet's decisions, which takes out most of the training's noise.
func (r *Receiver) refine() {
	var errors, energy float64
	for i := range ofdm.DataCarriers {
		correction := complex(ofdm.LongRepeats+r.tracker.decidedEnergy[i], 0) / (ofdm.LongRepeats + r.tracker.agreement[i])
		if cmplx.IsNaN(correction) || cmplx.IsInf(correction) {
			correction = 1
		}
		for n := i; n < len(r.packet.Symbols); n += ofdm.DataCarriers {
			symbol := complex128(r.packet.Symbols[n]) * correction
			r.packet.Symbols[n] = complex64(symbol)
			r.packet.Labels[n] = r.constellation.Decide(complex64(symbol))
			point := complex128(r.constellation.Points[r.packet.Labels[n]])
			errors, energy = errors+linalg.Power(symbol-point), energy+linalg.Power(point)
		}
	}
	r.packet.EVM = math.Sqrt(errors / energy)
}
