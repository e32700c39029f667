package channel

import (
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/channel/matrixfile"
)

// Fading describes Rayleigh multipath, independent between pairs of antennas.
type Fading struct {
	// Profile is flat if nil.
	Profile Profile
	// Receive and Transmit count antennas; 0 is 1.
	Receive, Transmit int
	// Block is how many items a draw lasts; 0 is for good.
	Block uint64
	// Doppler, in cycles per item, makes the taps move within a draw.
	Doppler  float64
	Spectrum Spectrum
	// Normalise gives each draw, at its start, a mean gain of exactly 1 between two antennas.
	Normalise bool
}

// Moving taps are worked out at anchors and follow straight lines between them.
// The fastest tone turns by at most anchorTurn cycles, which errs by -82 dB.
const (
	anchorTurn    = 0.004
	longestStride = 1 << 16
)

// Fader filters a stream through fading taps. One item comes out for each that goes in.
type Fader struct {
	Fading
	random *Random
	// The taps at the last anchor and at the next, laid out as a matrixfile.Matrix's Values.
	from, to []complex128
	moving   []movingTap // one for each tap that has power
	gain     float64     // of this draw

	stride, age uint64 // items between anchors, and since the draw
	history     []complex64
}

// NewFader makes the first draw.
func NewFader(fading Fading, random *Random) *Fader {
	if fading.Profile == nil {
		fading.Profile = EqualTaps(1)
	}
	fading.Receive, fading.Transmit = max(fading.Receive, 1), max(fading.Transmit, 1)
	f := &Fader{Fading: fading, random: random, stride: longestStride}
	f.from = make([]complex128, f.Receive*f.Transmit*len(f.Profile))
	f.history = make([]complex64, (len(f.Profile)-1)*f.Transmit)
	if f.Doppler > 0 {
		f.stride = uint64(min(max(anchorTurn/(f.Doppler*f.Spectrum.Edge()), 1), longestStride))
		f.to, f.moving = slices.Clone(f.from), make([]movingTap, fading.Paths())
	}
	f.Redraw()
	return f
}

// Paths counts the taps that have power, over all pairs of antennas.
func (f Fading) Paths() int {
	silent := 0
	for _, power := range f.Profile {
		if power == 0 {
			silent++
		}
	}
	return max(f.Receive, 1) * max(f.Transmit, 1) * max(len(f.Profile)-silent, 1)
}

// Redraw starts an independent draw at the next item.
func (f *Fader) Redraw() {
	f.age, f.gain = 0, 1
	if f.moving == nil {
		if Draw(f.from, f.random, f.Profile); f.Normalise {
			Normalise(f.from, f.Profile)
		}
		return
	}
	for i := range f.moving {
		f.moving[i].draw(f.random, f.Spectrum, f.Doppler)
	}
	if f.Normalise {
		f.evaluate(f.from, 0)
		f.gain = normaliser(f.from, f.Profile)
	}
	f.evaluate(f.from, 0)
	f.evaluate(f.to, f.stride)
}

func (f *Fader) evaluate(taps []complex128, age uint64) {
	moving := f.moving
	for i := range taps {
		if power := f.Profile.at(i); power > 0 {
			taps[i], moving = scaledWide(moving[0].at(age), f.gain*math.Sqrt(power)), moving[1:]
		}
	}
}

// Taps returns a copy of the taps that the next item will meet.
func (f *Fader) Taps() *matrixfile.Matrix {
	taps := &matrixfile.Matrix{Receive: f.Receive, Transmit: f.Transmit, Taps: len(f.Profile), Values: slices.Clone(f.from)}
	for i, next := range f.to {
		taps.Values[i] += scaledWide(next-f.from[i], float64(f.age%f.stride)/float64(f.stride))
	}
	return taps
}

// Process appends to dst what is received of the whole items in src, which dst must not overlap.
func (f *Fader) Process(dst, src []complex64) []complex64 {
	start, items := len(dst), len(src)/f.Transmit
	dst = append(dst, make([]complex64, items*f.Receive)...)
	f.history = append(f.history, src...)
	for done := 0; done < items; {
		count := min(uint64(items-done), f.stride-f.age%f.stride)
		if f.Block > 0 {
			count = min(count, f.Block-f.age)
		}
		f.filter(dst[start+done*f.Receive:][:int(count)*f.Receive], f.history[done*f.Transmit:])
		done += int(count)
		if f.age += count; f.age == f.Block {
			f.Redraw()
		} else if f.moving != nil && f.age%f.stride == 0 {
			f.from, f.to = f.to, f.from
			f.evaluate(f.to, f.age+f.stride)
		}
	}
	f.history = slices.Delete(f.history, 0, len(src))
	return dst
}

// filter makes items that lie between two anchors. The history starts at the oldest item that they need.
func (f *Fader) filter(dst, history []complex64) {
	length, receive, transmit := len(f.Profile), f.Receive, f.Transmit
	for i, from := range f.from {
		lag, pair := i%length, i/length
		if f.Profile[lag] == 0 {
			continue
		}
		tap, in := complex64(from), (length-1-lag)*transmit+pair%transmit
		if f.moving == nil {
			for out := pair / transmit; out < len(dst); out, in = out+receive, in+transmit {
				dst[out] += times(history[in], tap)
			}
			continue
		}
		slope, past := complex64(scaledWide(f.to[i]-from, 1/float64(f.stride))), float32(f.age%f.stride)
		for out := pair / transmit; out < len(dst); out, in, past = out+receive, in+transmit, past+1 {
			dst[out] += times(history[in], tap+scaled(slope, past))
		}
	}
}
