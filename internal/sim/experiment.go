// Package sim runs experiments: closed forms and Monte Carlo, over sweeps of their parameters.
//
// An experiment is one file in a family's folder, which calls [Register] from init.
// The example shows a whole one. Help, sweeps, limits, confidence intervals, output,
// plots, resuming and sharding all come from its declaration.
package sim

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/suggest"
)

// Experiment declares an experiment.
type Experiment struct {
	Name, Family, Summary string
	// Method says what is modelled, for the help.
	Method string
	// Params can all be swept, except Reals; a Default may be a sweep, such as
	// "0:2:10" or "zf,mmse". The last one varies fastest. Each is a field of
	// every row, with "_" for "-".
	Params []blocks.Param
	// Columns are the other fields of a row, in the order printed.
	Columns []Column
	// Frames is the default limit on trials per point, and 0 for pure theory.
	// Errors is the default limit on failed trials, and 0 where none can fail.
	Frames, Errors int
	// Check, if set, sees every point before the first one runs. It must be cheap.
	Check func(blocks.Values) error
	// Prepare sets up one point of the sweep. Whatever it draws comes from seed.
	// Points may be prepared at the same time.
	Prepare func(values blocks.Values, seed uint64) (Point, error)
	Plot    Plot
}

// Point is an experiment at one setting of its parameters.
type Point struct {
	// NewTrial is called once for each core, so a Trial may own scratch space.
	// It is nil where there is nothing to simulate.
	NewTrial func() (Trial, error)
	// Rows gives the results: mostly one row, or one per iteration or per bin.
	Rows func(*Tally) ([]Row, error)
}

// Trial simulates one frame and adds what it measured to the tally. A failed
// trial counts towards the limit on errors. The outcome must depend on random
// alone, never on an earlier trial. Trial i gets the same generator at every
// point, so draw the scene first and the points are compared on equal scenes.
type Trial func(random *channel.Random, tally *Tally) (failed bool, err error)

// Row maps column names to a float64, int, bool, string or [Estimate].
// A column that is left out, or is not finite, prints as empty or null.
type Row map[string]any

// Column declares a field of the rows.
type Column struct {
	Name, Summary, Unit string
	// Label names it on an axis or in a legend; the default is Name.
	Label string
	// Log plots it on a logarithmic axis.
	Log bool
	// Theory draws it dashed. A name that ends in "_theory" implies that, and
	// takes the colour of the column without the suffix.
	Theory bool
}

// Plot says what --plot draws by default. Each other parameter that varies gives curves of its own.
type Plot struct {
	// X is a parameter or a column. If it does not vary, the last swept number is taken.
	X string
	// Y are columns on one axis, which the first one names unless YLabel does.
	Y      []string
	YLabel string
	// By are the columns that tell apart the curves within one point's rows.
	By []string
	// Along replaces Y where X has fallen to one of these parameters.
	Along map[string][]string
}

var registry = map[string]*Experiment{}

// Register adds an experiment. It panics on a faulty declaration.
func Register(experiment *Experiment) {
	if err := experiment.validate(); err != nil {
		panic(fmt.Sprintf("experiment %s: %v", experiment.Name, err))
	}
	registry[experiment.Name] = experiment
}

func (e *Experiment) validate() error {
	if registry[e.Name] != nil || e.Summary == "" || e.Family == "" || e.Prepare == nil || len(e.Plot.Y) == 0 {
		return fmt.Errorf("it needs a name of its own, Family, Summary, Prepare and Plot.Y")
	}
	fields := slices.Clone(reservedFields)
	for _, column := range e.fields() {
		if slices.Contains(fields, column.Name) {
			return fmt.Errorf("the field %s is reserved or declared twice", column.Name)
		}
		fields = append(fields, column.Name)
	}
	for _, name := range slices.Concat([]string{e.Plot.X}, e.Plot.Y, e.Plot.By) {
		if !slices.Contains(fields, fieldName(name)) {
			return fmt.Errorf("its plot names %q, which is no parameter or column", name)
		}
	}
	return nil
}

// reservedFields are those that the engine adds to rows.
var reservedFields = []string{"version", "experiment", "seed", "frames", "errors", "partial"}

func fieldName(param string) string { return strings.ReplaceAll(param, "-", "_") }

// fields returns the parameters and the columns, all as columns.
func (e *Experiment) fields() []Column {
	var fields []Column
	for _, param := range e.Params {
		fields = append(fields, Column{Name: fieldName(param.Name), Summary: param.Summary, Unit: param.Unit})
	}
	return append(fields, e.Columns...)
}

// All returns the experiments by family and name.
func All() []*Experiment {
	return slices.SortedFunc(maps.Values(registry), func(a, b *Experiment) int {
		return strings.Compare(a.Family+" "+a.Name, b.Family+" "+b.Name)
	})
}

// Find returns the experiment of that name.
func Find(name string) (*Experiment, error) {
	if experiment := registry[name]; experiment != nil {
		return experiment, nil
	}
	return nil, fmt.Errorf("unknown experiment %q%s", name, suggest.Hint(name, slices.Sorted(maps.Keys(registry))))
}
