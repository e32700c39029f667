package sim

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// Confidence is the level of every interval.
const Confidence = 0.95

// Tally sums what trials measure, by name. Give a name at most one value per
// trial: the intervals take values as independent, and bits of one frame are not.
type Tally struct {
	Frames int64            `json:"frames"`
	Errors int64            `json:"errors"`
	Sums   map[string]*sums `json:"sums,omitempty"`
}

// sums holds the moments of the pairs (x, y) behind the ratio sum(x) / sum(y).
type sums [6]float64

const (
	sumCount = iota
	sumX
	sumY
	sumXX
	sumXY
	sumYY
)

// Count records whether an event happened. Read it with Rate.
func (t *Tally) Count(name string, happened bool) {
	if happened {
		t.AddRatio(name, 1, 1)
	} else {
		t.AddRatio(name, 0, 1)
	}
}

// CountOf records a trial's events, such as its bit errors among its bits. Read it with Rate.
func (t *Tally) CountOf(name string, events, outOf int) {
	t.AddRatio(name, float64(events), float64(outOf))
}

// Add records a value. Read it with Mean.
func (t *Tally) Add(name string, value float64) { t.AddRatio(name, value, 1) }

// AddRatio records two values, such as two powers. Mean gives the ratio of their sums.
func (t *Tally) AddRatio(name string, x, y float64) {
	t.add(name, &sums{1, x, y, x * x, x * y, y * y})
}

func (t *Tally) add(name string, more *sums) {
	total := t.Sums[name]
	if total == nil {
		if t.Sums == nil {
			t.Sums = map[string]*sums{}
		}
		total = new(sums)
		t.Sums[name] = total
	}
	for i, value := range more {
		total[i] += value
	}
}

func (t *Tally) merge(other *Tally) {
	t.Frames += other.Frames
	t.Errors += other.Errors
	for name, more := range other.Sums {
		t.add(name, more)
	}
}

// Estimate is a measured value with its confidence interval. It is NaN without data.
type Estimate struct{ Value, Low, High float64 }

var noEstimate = Estimate{math.NaN(), math.NaN(), math.NaN()}

// Holds reports whether the interval contains the value.
func (e Estimate) Holds(value float64) bool { return e.Low <= value && value <= e.High }

// Map applies a monotonic function.
func (e Estimate) Map(f func(float64) float64) Estimate {
	low, high := f(e.Low), f(e.High)
	if low > high {
		low, high = high, low
	}
	return Estimate{f(e.Value), low, high}
}

// Decibels converts a ratio of powers.
func (e Estimate) Decibels() Estimate {
	return e.Map(func(power float64) float64 { return 10 * math.Log10(max(power, 0)) })
}

// ratio returns the ratio of the sums and its variance, by the delta method.
func (s *sums) ratio() (ratio, variance float64) {
	ratio = s[sumX] / s[sumY]
	return ratio, max(s[sumXX]-2*ratio*s[sumXY]+ratio*ratio*s[sumYY], 0) / (s[sumY] * s[sumY])
}

// Mean returns a mean, or a ratio of sums, with Student's interval.
func (t *Tally) Mean(name string) Estimate {
	s := t.Sums[name]
	if s == nil || s[sumY] == 0 {
		return noEstimate
	}
	mean, variance := s.ratio()
	count := s[sumCount]
	if count < 2 {
		return Estimate{mean, math.NaN(), math.NaN()}
	}
	reach := distuv.StudentsT{Sigma: 1, Nu: count - 1}.Quantile((1+Confidence)/2) * math.Sqrt(variance*count/(count-1))
	return Estimate{mean, mean - reach, mean + reach}
}

// Rate returns a probability with Clopper and Pearson's interval. Events that
// come in bursts count as the fewer independent ones of equal variance (Korn
// and Graubard); with no event at all, a trial counts as one.
func (t *Tally) Rate(name string) Estimate {
	s := t.Sums[name]
	if s == nil || s[sumY] == 0 {
		return noEstimate
	}
	rate, variance := s.ratio()
	size := s[sumCount]
	if variance > 0 {
		size = min(rate*(1-rate)/variance, s[sumY])
	}
	return binomial(rate, size)
}

// Share is Rate for an event that was counted only in the trials where it happened, as in a histogram.
func (t *Tally) Share(name string) Estimate {
	events := 0.0
	if s := t.Sums[name]; s != nil {
		events = s[sumX]
	}
	return binomial(events/float64(t.Frames), float64(t.Frames))
}

func binomial(rate, size float64) Estimate {
	if !(rate >= 0 && rate <= 1 && size > 0) {
		return Estimate{rate, math.NaN(), math.NaN()}
	}
	estimate, events, tail := Estimate{rate, 0, 1}, rate*size, (1-Confidence)/2
	if rate > 0 {
		estimate.Low = mathext.InvRegIncBeta(events, size-events+1, tail)
	}
	if rate < 1 {
		estimate.High = mathext.InvRegIncBeta(events+1, size-events, 1-tail)
	}
	return estimate
}
