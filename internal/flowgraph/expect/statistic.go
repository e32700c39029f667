package expect

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/suggest"
)

// StatisticNames lists what can be bounded of a field.
var StatisticNames = []string{"last", "mean", "min", "max"}

// Statistic bounds a numeric field of frames. Each number of a list counts.
type Statistic struct {
	Of Recording
	// Field may lead into maps and lists, as in "taps.0".
	Field  string
	Bounds map[string]Bound
}

// Verify implements [Check].
func (s Statistic) Verify(map[string]engine.Counts) error {
	_, needsLast := s.Bounds["last"]
	var last []float64
	var lastErr error
	sum, count, least, most := 0.0, 0.0, math.Inf(1), math.Inf(-1)
	err := s.Of.Frames(func(index int64, frame blocks.Frame) error {
		if last, lastErr = numbersAt(map[string]any(frame), strings.Split(s.Field, ".")); lastErr != nil {
			lastErr = fmt.Errorf("frame %d of %s: %s: %w", index, s.Of.Name, s.Field, lastErr)
		}
		for _, value := range last {
			sum, count, least, most = sum+value, count+1, min(least, value), max(most, value)
		}
		if needsLast && len(s.Bounds) == 1 {
			return nil // earlier frames may lack the field
		}
		return lastErr
	})
	if err != nil || lastErr != nil {
		return cmp.Or(err, lastErr)
	}
	if len(last) == 0 {
		return fmt.Errorf("%s gave no frame with a value of %s", s.Of, s.Field)
	}
	figures := map[string][]float64{"last": last, "mean": {sum / count}, "min": {least}, "max": {most}}
	var failures []error
	for _, name := range StatisticNames {
		if bound, ok := s.Bounds[name]; ok {
			for _, figure := range figures[name] {
				failures = append(failures, bound.verify(figure, fmt.Sprintf("the %s %s of %s", name, s.Field, s.Of)))
			}
		}
	}
	return errors.Join(failures...)
}

func numbersAt(value any, path []string) ([]float64, error) {
	switch v := value.(type) {
	case map[string]any:
		if len(path) == 0 {
			break
		}
		if field, ok := v[path[0]]; ok {
			return numbersAt(field, path[1:])
		}
		return nil, errors.New("there is no such field" + suggest.Hint(path[0], slices.Sorted(maps.Keys(v))))
	case []any:
		if len(path) > 0 {
			if index, err := strconv.Atoi(path[0]); err == nil && index >= 0 && index < len(v) {
				return numbersAt(v[index], path[1:])
			}
		}
		var all []float64
		for _, item := range v {
			numbers, err := numbersAt(item, path)
			if all = append(all, numbers...); err != nil {
				return nil, err
			}
		}
		return all, nil
	case bool:
		return numbersAt(map[bool]float64{false: 0, true: 1}[v], path)
	}
	if number, err := (blocks.Frame{"": value}).Real(""); err == nil && len(path) == 0 {
		return []float64{number}, nil
	}
	return nil, errors.New("it is not a finite number")
}

// Power bounds the mean power of a stream's samples, in dB.
type Power struct {
	Of         Recording
	RelativeTo *Recording
	Bound
}

// Verify implements [Check].
func (p Power) Verify(map[string]engine.Counts) error {
	power, err := p.Of.meanPower()
	reference, what := 1.0, "the power of "+p.Of.String()
	if err == nil && p.RelativeTo != nil {
		reference, err = p.RelativeTo.meanPower()
		what += ", relative to " + p.RelativeTo.Name + ","
	}
	if err != nil {
		return err
	}
	return p.verify(10*math.Log10(power/reference), what+" in dB")
}

func (r Recording) meanPower() (float64, error) {
	stream, err := r.openSamples()
	if err != nil {
		return 0, err
	}
	defer stream.Close()
	if stream.count == 0 {
		return 0, fmt.Errorf("%s has no samples", r)
	}
	energy := 0.0
	for range stream.count {
		sample, err := stream.next()
		if err != nil {
			return 0, err
		}
		energy += real(sample)*real(sample) + imag(sample)*imag(sample)
	}
	return energy / float64(stream.count), nil
}
