package sim

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/suggest"
)

// MaxPoints bounds a sweep.
const MaxPoints = 10_000

// Sweep is every combination of the values given for an experiment's parameters.
type Sweep struct {
	Experiment *Experiment
	// settings holds each parameter's text, with the defaults filled in.
	settings map[string]string
	// axes holds each parameter's values, in the order declared.
	axes [][]any
	size int
}

// NewSweep checks the settings, whose keys may have "_" for "-".
func NewSweep(experiment *Experiment, given map[string]string) (*Sweep, error) {
	sweep := &Sweep{Experiment: experiment, settings: map[string]string{}, size: 1}
	var names []string
	for _, param := range experiment.Params {
		names = append(names, param.Name)
		sweep.settings[param.Name] = param.Default
	}
	for key, text := range given {
		at := slices.IndexFunc(names, func(name string) bool { return fieldName(name) == fieldName(key) })
		if at < 0 {
			return nil, blocks.BadParam(key, "%s has no such parameter%s", experiment.Name, suggest.Hint(key, names))
		}
		sweep.settings[names[at]] = strings.TrimSpace(text)
		if sweep.settings[names[at]] == "" && experiment.Params[at].Default != "" {
			return nil, blocks.BadParam(key, "it has no value")
		}
	}
	size := 1.0
	for _, param := range experiment.Params {
		axis, err := parseAxis(param, sweep.settings[param.Name])
		if err != nil {
			return nil, err
		}
		sweep.axes = append(sweep.axes, axis)
		size *= float64(len(axis))
	}
	if size > MaxPoints {
		return nil, blocks.BadParam(strings.Join(sweep.swept(), " x "), "the sweep has %.0f points; the limit is %d", size, MaxPoints)
	}
	sweep.size = int(size)
	for point := 0; point < sweep.size && experiment.Check != nil; point++ {
		if err := experiment.Check(sweep.values(point)); err != nil {
			return nil, err
		}
	}
	return sweep, nil
}

// swept names the parameters with more than one value.
func (s *Sweep) swept() []string {
	var names []string
	for i, axis := range s.axes {
		if len(axis) > 1 {
			names = append(names, s.Experiment.Params[i].Name)
		}
	}
	return names
}

func (s *Sweep) values(point int) blocks.Values {
	values := blocks.Values{}
	for i, axis := range slices.Backward(s.axes) {
		if value := axis[point%len(axis)]; value != nil {
			values[s.Experiment.Params[i].Name] = value
		}
		point /= len(axis)
	}
	return values
}

// parseAxis reads values and ranges between commas. An unset parameter has the one value nil.
func parseAxis(param blocks.Param, text string) ([]any, error) {
	if text == "" {
		if param.Required {
			return nil, blocks.BadParam(param.Name, "it is required (%s)", param.Summary)
		}
		return []any{nil}, nil
	}
	items := []string{text}
	if param.Kind != blocks.Reals {
		items = strings.Split(text, ",")
	}
	var axis []any
	for _, item := range items {
		texts := []string{strings.TrimSpace(item)}
		if texts[0] == "" {
			return nil, blocks.BadParam(param.Name, "the list %q has an empty place", text)
		}
		if (param.Kind == blocks.Int || param.Kind == blocks.Real) && strings.Contains(item, ":") {
			var err error
			if texts, err = expandRange(texts[0]); err != nil {
				return nil, &blocks.ParamError{Param: param.Name, Err: err}
			}
		}
		if len(axis)+len(texts) > MaxPoints {
			return nil, blocks.BadParam(param.Name, "the list is too long; the limit is %d points", MaxPoints)
		}
		for _, one := range texts {
			value, err := param.Parse(one)
			if err != nil {
				return nil, err
			}
			axis = append(axis, value)
		}
	}
	return axis, nil
}

// expandRange reads FIRST:STEP:LAST, or FIRST:LAST in steps of 1.
func expandRange(text string) ([]string, error) {
	parts := strings.Split(text, ":")
	if len(parts) == 2 {
		parts = []string{parts[0], "1", parts[1]}
	}
	var numbers []float64
	for _, part := range parts {
		if number, err := strconv.ParseFloat(strings.TrimSpace(part), 64); err == nil && !math.IsNaN(number-number) {
			numbers = append(numbers, number)
		}
	}
	if len(parts) != 3 || len(numbers) != 3 {
		return nil, fmt.Errorf("%q is no range: write FIRST:STEP:LAST", text)
	}
	first, step, last := numbers[0], numbers[1], numbers[2]
	steps := math.Floor((last-first)/step + 1e-9)
	if step == 0 || (steps < 1 && first != last) {
		return nil, fmt.Errorf("steps of %g do not lead from %g to %g: write FIRST:STEP:LAST", step, first, last)
	}
	if steps >= MaxPoints {
		return nil, fmt.Errorf("%s has %.6g points; the limit is %d", text, steps+1, MaxPoints)
	}
	var texts []string
	for i := range int(steps) + 1 {
		value := first + float64(i)*step
		if math.Abs(value) < 1e-9*math.Abs(step) {
			value = 0
		}
		// Twelve digits make 3 x 0.1 the same point as a typed 0.3.
		texts = append(texts, strconv.FormatFloat(value, 'g', 12, 64))
	}
	return texts, nil
}
