// Package survey measures a capture or a stream, and names what may keep it from decoding.
package survey

import (
	"math"

	"github.com/gr-undertone/undertone/internal/linalg"
)

// Levels gathers the statistics of samples. Those that are not finite count as zero.
type Levels struct {
	Samples, Zeros, NotFinite int64

	sum              complex128
	energyI, energyQ float64
	// The highest and the lowest value of I, and of Q.
	rails [4]rail
}

// rail is the furthest that values go one way, and how many get there.
type rail struct {
	level float32
	hits  int64
}

func (r *rail) observe(level float32) {
	if level > r.level {
		*r = rail{level, 1}
	} else if level == r.level && level > 0 {
		r.hits++
	}
}

// Add takes more samples.
func (l *Levels) Add(samples []complex64) {
	l.Samples += int64(len(samples))
	for _, sample := range samples {
		i, q := float64(real(sample)), float64(imag(sample))
		if sample == 0 {
			l.Zeros++
			continue
		} else if !linalg.IsFinite(i + q) {
			l.NotFinite++
			continue
		}
		l.sum, l.energyI, l.energyQ = l.sum+complex(i, q), l.energyI+i*i, l.energyQ+q*q
		l.rails[0].observe(real(sample))
		l.rails[1].observe(-real(sample))
		l.rails[2].observe(imag(sample))
		l.rails[3].observe(-imag(sample))
	}
}

// glanceSamples is how much of each batch Glance measures, once it has enough to go on.
const glanceSamples, enoughSamples = 256, 1 << 16

// Glance measures a little of a batch, from its first sample that is not zero.
// It costs next to nothing, and Samples stays 0 only if all are zeros.
func (l *Levels) Glance(batch []complex64) {
	for len(batch) > 0 && batch[0] == 0 {
		batch = batch[1:]
	}
	l.Add(batch[:min(int64(len(batch)), max(enoughSamples-l.Samples, glanceSamples))])
}

func (l *Levels) mean(sum float64) float64 { return sum / float64(max(l.Samples, 1)) }

// Power returns the mean power, DC included.
func (l *Levels) Power() float64 { return l.mean(l.energyI + l.energyQ) }

// DC returns the mean.
func (l *Levels) DC() complex128 { return complex(l.mean(real(l.sum)), l.mean(imag(l.sum))) }

// Variance returns the mean power without the DC.
func (l *Levels) Variance() float64 { return max(l.Power()-linalg.Power(l.DC()), 0) }

// Peak returns the largest size of I or Q.
func (l *Levels) Peak() float64 {
	return float64(max(l.rails[0].level, l.rails[1].level, l.rails[2].level, l.rails[3].level))
}

// IsReal reports that Q never moves from zero.
func (l *Levels) IsReal() bool { return l.energyQ == 0 && l.energyI > 0 }

// Clipped returns the share of the values of I and Q that pile up at their limits,
// wherever those lie: a radio of 12 bits clips far below a 16-bit file's full scale.
// The step is that between a format's levels. A few levels are coarse, not clipped.
func (l *Levels) Clipped(step float64) float64 {
	const byChance, fewLevels = 3, 8
	var hits int64
	for _, rail := range l.rails {
		if rail.hits > byChance && float64(rail.level) >= max(fewLevels*step, l.Peak()/2) {
			hits += rail.hits
		}
	}
	if l.IsReal() {
		return l.mean(float64(hits))
	}
	return l.mean(float64(hits)) / 2
}

// Decibels converts a power, and gives silence a value that JSON can hold.
func Decibels(power float64) float64 { return math.Round(100*max(10*math.Log10(power), -300)) / 100 }
