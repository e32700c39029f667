package channel

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/internal/channel/matrixfile"
)

// Profile is the mean power of each tap, a sample apart. The powers sum to 1.
type Profile []float64

// ProfileOf takes the taps' levels in dB, relative to anything.
func ProfileOf(levelsDB ...float64) Profile {
	p := make(Profile, len(levelsDB))
	for i, level := range levelsDB {
		p[i] = Power(level)
	}
	return p.unit()
}

// EqualTaps is a profile of that many taps of one mean power. One tap is flat fading.
func EqualTaps(count int) Profile { return ProfileOf(make([]float64, count)...) }

// Exponential is the indoor profile of IEEE 802.11: tap p has the power
// exp(-p/spread), up to p = ceil(10 spread). The spread is in samples, and 0 is flat.
func Exponential(spread float64) Profile {
	// The allowance keeps 75 ns at 40 MS/s from rounding up to one tap more.
	p := make(Profile, 1+int(math.Ceil(10*spread-1e-9)))
	p[0] = 1
	for tap := 1; tap < len(p); tap++ {
		p[tap] = math.Exp(-float64(tap) / spread)
	}
	return p.unit()
}

// ituPaths are the test environments of Recommendation ITU-R M.1225, annex 2.
var ituPaths = map[string]struct{ nanoseconds, levelsDB []float64 }{
	"indoor-a":     {[]float64{0, 50, 110, 170, 290, 310}, []float64{0, -3, -10, -18, -26, -32}},
	"indoor-b":     {[]float64{0, 100, 200, 300, 500, 700}, []float64{0, -3.6, -7.2, -10.8, -18, -25.2}},
	"pedestrian-a": {[]float64{0, 110, 190, 410}, []float64{0, -9.7, -19.2, -22.8}},
	"pedestrian-b": {[]float64{0, 200, 800, 1200, 2300, 3700}, []float64{0, -0.9, -4.9, -8, -7.8, -23.9}},
	"vehicular-a":  {[]float64{0, 310, 710, 1090, 1730, 2510}, []float64{0, -1, -9, -10, -15, -20}},
	"vehicular-b":  {[]float64{0, 300, 8900, 12900, 17100, 20000}, []float64{-2.5, 0, -12.8, -10, -25.2, -16}},
}

// ITUNames lists what ITU takes.
func ITUNames() []string { return slices.Sorted(maps.Keys(ituPaths)) }

// ITU returns a profile of ITU-R M.1225, with each path on the nearest sample at
// that rate in Hz. At a rate of 0 the paths lie on consecutive taps.
func ITU(name string, rate float64) (Profile, error) {
	paths, known := ituPaths[name]
	if !known {
		return nil, fmt.Errorf("%q is not one of %s", name, strings.Join(ITUNames(), ", "))
	}
	if rate == 0 {
		return ProfileOf(paths.levelsDB...), nil
	}
	tapOf := func(path int) float64 { return math.Round(paths.nanoseconds[path] * rate / 1e9) }
	taps := tapOf(len(paths.levelsDB)-1) + 1
	if !(taps >= 1 && taps <= matrixfile.MaxTaps) {
		return nil, fmt.Errorf("%s has %g taps at a rate of %g, and the limit is %d", name, taps, rate, matrixfile.MaxTaps)
	}
	p := make(Profile, int(taps))
	for path, level := range paths.levelsDB {
		p[int(tapOf(path))] += Power(level)
	}
	return p.unit(), nil
}

// Spaced moves the taps that many samples apart, each to the nearest sample: from symbols to samples.
func (p Profile) Spaced(samples float64) Profile {
	place := func(tap int) int { return int(math.Round(float64(tap) * samples)) }
	spaced := make(Profile, place(len(p)-1)+1)
	for tap, power := range p {
		spaced[place(tap)] += power
	}
	return spaced
}

// DelaySpread returns the RMS delay spread in samples.
func (p Profile) DelaySpread() float64 {
	var mean, square float64
	for tap, power := range p {
		mean, square = mean+power*float64(tap), square+power*float64(tap*tap)
	}
	return math.Sqrt(max(square-mean*mean, 0))
}

func (p Profile) unit() Profile {
	total := 0.0
	for _, power := range p {
		total += power
	}
	for i := range p {
		p[i] /= total
	}
	return p
}
