package blocks

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gr-undertone/undertone/internal/suggest"
)

// Kind is the type of a parameter's value.
type Kind string

// The parameter kinds.
const (
	Int    Kind = "int"
	Real   Kind = "real"
	Reals  Kind = "reals" // numbers between commas or spaces
	Bool   Kind = "bool"
	Text   Kind = "text"
	Choice Kind = "choice"
	Path   Kind = "path"
)

// Param declares a parameter.
type Param struct {
	Name, Summary, Unit string
	Kind                Kind
	// Default is written as a user would type it. Empty leaves the value unset.
	Default  string
	Required bool
	// Min and Max bound numbers, unless both are 0.
	Min, Max float64
	// Choices are the only values of a Choice, and suggestions for other kinds.
	Choices []string
	// Live parameters can change while the block runs; it must be a [Tuner].
	Live bool
}

// Bounded reports whether Min and Max apply.
func (p Param) Bounded() bool { return p.Min != 0 || p.Max != 0 }

// Parse checks one value and returns it as int, float64, []float64, bool or string.
func (p Param) Parse(text string) (any, error) {
	value, err := p.parse(text)
	if err != nil {
		return nil, &ParamError{Param: p.Name, Err: err}
	}
	return value, nil
}

func (p Param) parse(text string) (any, error) {
	trimmed := strings.TrimSpace(text)
	switch p.Kind {
	case Int:
		number, err := p.number(trimmed)
		if err != nil {
			return nil, err
		}
		if exact, err := strconv.Atoi(trimmed); err == nil {
			return exact, nil
		}
		if number != math.Trunc(number) || math.Abs(number) > 1<<53 {
			return nil, fmt.Errorf("%q is not a whole number", text)
		}
		return int(number), nil
	case Real:
		return p.number(trimmed)
	case Reals:
		numbers := []float64{}
		for _, field := range strings.FieldsFunc(trimmed, func(r rune) bool { return strings.ContainsRune(", \t[]()", r) }) {
			number, err := p.number(field)
			if err != nil {
				return nil, err
			}
			numbers = append(numbers, number)
		}
		return numbers, nil
	case Bool:
		value, err := strconv.ParseBool(trimmed)
		if err != nil {
			return nil, fmt.Errorf("%q is neither true nor false", text)
		}
		return value, nil
	case Choice:
		if !slices.Contains(p.Choices, strings.ToLower(trimmed)) {
			return nil, fmt.Errorf("%q is not one of %s", text, strings.Join(p.Choices, ", "))
		}
		return strings.ToLower(trimmed), nil
	}
	return text, nil
}

func (p Param) number(text string) (float64, error) {
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
		return 0, fmt.Errorf("%q is not a finite number", text)
	}
	if p.Bounded() && (number < p.Min || number > p.Max) {
		return 0, fmt.Errorf("%s is outside the range %g to %g", text, p.Min, p.Max)
	}
	return number, nil
}

// ParamError is a wrong value for one parameter: the caller's mistake, where
// other errors are failures. A flowgraph check points at that parameter's line.
type ParamError struct {
	Param string
	Err   error
}

func (e *ParamError) Error() string { return "parameter " + e.Param + ": " + e.Err.Error() }
func (e *ParamError) Unwrap() error { return e.Err }

// BadParam returns a [ParamError].
func BadParam(name, format string, args ...any) error {
	return &ParamError{Param: name, Err: fmt.Errorf(format, args...)}
}

// Values holds checked parameter values. An unset one reads as zero.
type Values map[string]any

// Parse checks the settings and fills in the defaults. An empty setting counts as not given.
func (s *Spec) Parse(settings map[string]string) (Values, error) {
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		if _, known := s.Param(name); !known {
			var names []string
			for _, param := range s.Params {
				names = append(names, param.Name)
			}
			return nil, BadParam(name, "%s has no such parameter%s", s.Name, suggest.Hint(name, names))
		}
	}
	values := Values{}
	for _, param := range s.Params {
		text := settings[param.Name]
		if text == "" {
			text = param.Default
		}
		if text == "" {
			if param.Required {
				return nil, BadParam(param.Name, "it is required (%s)", param.Summary)
			}
			continue
		}
		value, err := param.Parse(text)
		if err != nil {
			return nil, err
		}
		values[param.Name] = value
	}
	return values, nil
}

// Has reports whether the parameter has a value.
func (v Values) Has(name string) bool { _, ok := v[name]; return ok }

// Int returns an Int parameter.
func (v Values) Int(name string) int { value, _ := v[name].(int); return value }

// Real returns a Real parameter.
func (v Values) Real(name string) float64 { value, _ := v[name].(float64); return value }

// Reals returns a Reals parameter.
func (v Values) Reals(name string) []float64 { value, _ := v[name].([]float64); return value }

// Bool returns a Bool parameter.
func (v Values) Bool(name string) bool { value, _ := v[name].(bool); return value }

// Text returns a Text, Choice or Path parameter.
func (v Values) Text(name string) string { value, _ := v[name].(string); return value }
