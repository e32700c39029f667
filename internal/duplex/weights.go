package duplex

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	weightsFormat  = "rls-sic-weights"
	weightsVersion = 1
)

// weightsHeader is read first, since a newer version may differ in all the rest.
type weightsHeader struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

type savedWeights struct {
	weightsHeader
	Order int `json:"order"`
	// Antennas has null for one that had found no echo.
	Antennas []*savedAntenna `json:"antennas"`
}

type savedAntenna struct {
	layout
	Envelopes     []envelope  `json:"envelopes"`
	ResidualPower float64     `json:"residual_power"`
	DC            []float64   `json:"dc"`
	Weights       [][]float64 `json:"weights"`
}

// IsWeights reports whether the text claims to be what SaveWeights returns.
func IsWeights(text []byte) bool { return bytes.Contains(text, []byte(weightsFormat)) }

// SaveWeights returns the weights as JSON, or nil if no echo has been found.
func (c *Canceller) SaveWeights() ([]byte, error) {
	saved := savedWeights{weightsHeader{weightsFormat, weightsVersion}, c.config.Order, make([]*savedAntenna, len(c.antennas))}
	found := false
	for lane, a := range c.antennas {
		e := a.current
		if e == nil {
			continue
		}
		entry := &savedAntenna{layout: e.layout, Envelopes: e.envelopes(), ResidualPower: e.level, DC: []float64{real(e.dc()), imag(e.dc())}}
		for _, weight := range e.weights[:e.echoWeights] {
			weight *= e.fit.currentGain()
			entry.Weights = append(entry.Weights, []float64{real(weight), imag(weight)})
		}
		saved.Antennas[lane], found = entry, true
	}
	if !found {
		return nil, nil
	}
	text, err := json.Marshal(saved)
	return append(text, '\n'), err
}

// LoadWeights starts a new canceller from what SaveWeights returned. The saved
// order and taps replace the configured ones, and a fixed delay replaces the saved one.
func (c *Canceller) LoadWeights(text []byte) (order int, err error) {
	var header weightsHeader
	switch err := json.Unmarshal(text, &header); {
	case err != nil:
		return 0, fmt.Errorf("it is not a file of weights, or is damaged: %w", err)
	case header.Format != weightsFormat || header.Version < 1:
		return 0, fmt.Errorf("it is not a file of weights: it lacks the format %q and a version", weightsFormat)
	case header.Version > weightsVersion:
		return 0, fmt.Errorf("it has version %d, and this program reads only version %d", header.Version, weightsVersion)
	}
	var saved savedWeights
	switch err := json.Unmarshal(text, &saved); {
	case err != nil:
		return 0, fmt.Errorf("it is damaged: %w", err)
	case saved.Order < 1 || saved.Order > MaxOrder:
		return 0, fmt.Errorf("its order, %d, is outside the range 1 to %d", saved.Order, MaxOrder)
	case len(saved.Antennas) != c.config.Antennas:
		return 0, fmt.Errorf("it is for %d antennas, but antennas is %d", len(saved.Antennas), c.config.Antennas)
	}
	c.config.Order = saved.Order
	for lane, entry := range saved.Antennas {
		if entry == nil {
			continue
		}
		m, err := entry.model(&c.config)
		if err != nil {
			return 0, err
		}
		a := c.antennas[lane]
		a.current = a.resume(m, entry.ResidualPower)
		a.noteGap(0) // two streams seldom start with the same delay twice
		c.kept = max(c.kept, history+2*c.config.MaxDelay+slices.Max(m.Delays)+2*MaxTaps)
	}
	return saved.Order, nil
}

func (s *savedAntenna) model(config *Config) (*model, error) {
	if len(s.Delays) != config.Refs {
		return nil, fmt.Errorf("it is for %d references, but refs is %d", len(s.Delays), config.Refs)
	}
	if err := s.check(config.Order); err != nil {
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	m := newModel(s.layout, s.Envelopes, config.Order, config.DC)
	for i, weight := range append(s.Weights, s.DC)[:len(m.weights)] {
		m.weights[i] = complex(weight[0], weight[1])
	}
	if config.Delay != nil {
		return m.shifted(*config.Delay - m.Delays[0]), nil
	}
	m.commit()
	return m, nil
}

func (s *savedAntenna) check(order int) error {
	isHuge := func(value float64) bool { return math.Abs(value) > math.Sqrt(largestPower) }
	for _, window := range []extent{s.Linear, s.Nonlinear} {
		if min(window.Before, window.After) < 0 || max(window.Before, window.After, window.taps()) > MaxTaps {
			return fmt.Errorf("a window needs 1 to %d taps", MaxTaps)
		}
	}
	switch want := s.weightCount(order) - 1; {
	case slices.Max(s.Delays) > MaxDelay || slices.Min(s.Delays) < -MaxDelay:
		return fmt.Errorf("a delay is beyond %d samples", MaxDelay)
	case want >= MaxWeights:
		return fmt.Errorf("its windows need %d weights, and the limit is %d", want+1, MaxWeights)
	case len(s.Weights) != want:
		return fmt.Errorf("it has %d weights where its windows need %d", len(s.Weights), want)
	case s.ResidualPower < 0 || s.ResidualPower > largestPower:
		return errors.New("residual_power is not a power")
	case len(s.Envelopes) != len(s.Delays):
		return fmt.Errorf("it has %d envelopes for %d references", len(s.Envelopes), len(s.Delays))
	}
	for _, pair := range append(s.Weights, s.DC) {
		if len(pair) != 2 || slices.ContainsFunc(pair, isHuge) {
			return fmt.Errorf("%v is not a weight, written as [re, im]", pair)
		}
	}
	for _, e := range s.Envelopes {
		values := slices.Concat(e.Centres, e.Norms, []float64{e.Scale})
		if len(e.Centres) != (order-1)/2 || len(e.Norms) != len(e.Centres) || e.Scale <= 0 || slices.ContainsFunc(values, isHuge) {
			return fmt.Errorf("an envelope does not suit order %d", order)
		}
	}
	return nil
}
