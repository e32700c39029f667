package mimo

import (
	"errors"
	"fmt"

	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/simd"
)

// Burst is interleaved vector items, with a sample for each antenna.
type Burst struct {
	Antennas int
	Samples  []complex64
}

func (b Burst) items() int { return len(b.Samples) / b.Antennas }

// antenna returns one antenna's samples from item start up to end.
func (b Burst) antenna(index, start, end int) []complex64 {
	samples := make([]complex64, end-start)
	for i := range samples {
		samples[i] = b.Samples[(start+i)*b.Antennas+index]
	}
	return samples
}

// matrix has a row for each antenna.
func (b Burst) matrix(start, end int) linalg.Matrix {
	m := linalg.New(b.Antennas, end-start)
	for i, sample := range b.Samples[start*b.Antennas : end*b.Antennas] {
		m.Set(i%b.Antennas, i/b.Antennas, complex128(sample))
	}
	return m
}

// Training is what a burst says about a flat channel.
type Training struct {
	Channel linalg.Matrix
	Delay   int
	// Unexplained is the share of what was heard that the channel does not explain.
	Unexplained float64
	// NoiseVariance is that part's power at an antenna. It is 0 where the burst is too short to tell.
	NoiseVariance float64
}

// Learn finds the delay between a burst and its echo, and fits the channel at that delay.
func Learn(sent, heard Burst, maxDelay int) (Training, error) {
	if !linalg.IsFinite(simd.SumSquares(sent.Samples) + simd.SumSquares(heard.Samples)) {
		return Training{}, errors.New("the training burst has samples that are NaN, infinite or huge")
	}
	t := Training{Delay: findDelay(sent, heard, maxDelay)}
	start, end := max(t.Delay, 0), min(heard.items(), sent.items()+t.Delay)
	if end-start < sent.Antennas {
		return t, fmt.Errorf("the training burst has %d items, and %d transmit antennas need at least as many", max(end-start, 0), sent.Antennas)
	}
	x, y := sent.matrix(start-t.Delay, end-t.Delay), heard.matrix(start, end)
	// The receiver's DC is fitted too, unless the burst cannot tell it from a channel.
	var err error
	fitted := withoutMean(y)
	if t.Channel, t.Unexplained, err = FitChannel(withoutMean(x), fitted); err != nil {
		fitted = y
		t.Channel, t.Unexplained, err = FitChannel(x, y)
	}
	if spare := x.Cols - x.Rows - 1; spare > 0 {
		const rounding = 1e-14 // of single precision
		t.NoiseVariance = max(t.Unexplained, rounding) * linalg.Energy(fitted.Data) / float64(y.Rows*spare)
	}
	// Noise alone is explained by antennas/items, on average.
	if chance := float64(sent.Antennas) / float64(x.Cols); err == nil && !(1-t.Unexplained > min(4*chance, 0.9)) {
		err = fmt.Errorf("what was heard holds no echo of the training burst within %d samples either way", maxDelay)
	}
	return t, err
}

// findDelay looks in the loudest antenna. It returns 0 where no peak stands out, as in a very short burst.
func findDelay(sent, heard Burst, maxDelay int) int {
	const longest = 1 << 16
	var loudest []complex64
	for index := range heard.Antennas {
		if samples := heard.antenna(index, 0, min(heard.items(), longest)); simd.SumSquares(samples) >= simd.SumSquares(loudest) {
			loudest = samples
		}
	}
	// A few items at the end of the burst match anything, so the two must overlap by more.
	maxDelay = min(maxDelay, max(heard.items(), sent.items())-8*sent.Antennas)
	var best duplex.Peak
	for index := range sent.Antennas {
		peak := duplex.FindPeak(loudest, 0, sent.antenna(index, 0, min(sent.items(), longest)), 0, maxDelay)
		if peak.Found && peak.Share > best.Share {
			best = peak
		}
	}
	return best.Delay
}

func withoutMean(m linalg.Matrix) linalg.Matrix {
	centred := linalg.New(m.Rows, m.Cols)
	for row := range m.Rows {
		var sum complex128
		for _, value := range m.Row(row) {
			sum += value
		}
		for col, value := range m.Row(row) {
			centred.Set(row, col, value-linalg.Scale(sum, 1/float64(m.Cols)))
		}
	}
	return centred
}

// FitChannel returns the least-squares H of heard = H·sent, and the share of
// heard that it leaves. Both have a row for each antenna and a column for each instant.
func FitChannel(sent, heard linalg.Matrix) (channel linalg.Matrix, unexplained float64, err error) {
	gram := linalg.New(sent.Rows, sent.Rows)
	for i := range sent.Rows {
		for j := range sent.Rows {
			gram.Set(i, j, simd.DotConj128(sent.Row(i), sent.Row(j)))
		}
	}
	_, values, _ := linalg.SVD(gram)
	rank := 0
	for rank < len(values) && values[rank] > 1e-8*values[0] {
		rank++
	}
	solver := linalg.NewCholesky(sent.Rows)
	if rank < sent.Rows || !solver.Factor(gram, nil) {
		return channel, 1, fmt.Errorf("the training burst has %d independent signals, and must have one for each of the %d transmit antennas", rank, sent.Rows)
	}
	channel = linalg.New(heard.Rows, sent.Rows)
	cross, explained := make([]complex128, sent.Rows), 0.0
	for row := range heard.Rows {
		for j := range cross {
			cross[j] = simd.DotConj128(sent.Row(j), heard.Row(row))
		}
		copy(channel.Row(row), cross)
		solver.Solve(channel.Row(row))
		explained += real(simd.DotConj128(cross, channel.Row(row)))
	}
	return channel, max(1-explained/linalg.Energy(heard.Data), 0), nil
}
