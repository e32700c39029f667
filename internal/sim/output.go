package sim

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/internal/logline"
)

// rowVersion is the version of the JSON and CSV rows.
const rowVersion = 1

// Printer writes the rows of one point after another.
type Printer func([]Row) error

func finite(value float64) bool { return !math.IsNaN(value - value) }

// field is a name with a plain value, or nil.
type field struct {
	name  string
	value any
}

// flatten lists a row's fields in order; an estimate becomes NAME, NAME_low and NAME_high.
func (e *Experiment) flatten(row Row, withInterval func(name string) bool) []field {
	fields := []field{{"version", rowVersion}, {"experiment", e.Name}}
	add := func(name string, value any) {
		if number, ok := value.(float64); ok && !finite(number) {
			value = nil
		}
		fields = append(fields, field{name, value})
	}
	for _, column := range e.fields() {
		if !withInterval(column.Name) {
			add(column.Name, row[column.Name])
			continue
		}
		estimate := estimateOf(row[column.Name])
		add(column.Name, estimate.Value)
		add(column.Name+"_low", estimate.Low)
		add(column.Name+"_high", estimate.High)
	}
	for _, name := range e.counters() {
		add(name, row[name])
	}
	if e.Frames > 0 {
		add("seed", row["seed"])
		add("partial", row["partial"] != nil)
	}
	return fields
}

func (e *Experiment) counters() []string {
	switch {
	case e.Frames == 0:
		return nil
	case e.Errors == 0:
		return []string{"frames"}
	}
	return []string{"frames", "errors"}
}

// estimateOf gives a plain number no interval, and anything else no value.
func estimateOf(value any) Estimate {
	estimate := noEstimate
	switch value := value.(type) {
	case Estimate:
		return value
	case float64:
		estimate.Value = value
	case int:
		estimate.Value = float64(value)
	case int64:
		estimate.Value = float64(value)
	}
	return estimate
}

// JSONPrinter writes one object a line.
func (s *Sweep) JSONPrinter(out io.Writer) Printer {
	return func(rows []Row) error {
		var text bytes.Buffer
		for _, row := range rows {
			separator := "{"
			for _, field := range s.Experiment.flatten(row, func(name string) bool { _, ok := row[name].(Estimate); return ok }) {
				value, err := json.Marshal(field.value)
				if err != nil {
					return err
				}
				fmt.Fprintf(&text, "%s%q:%s", separator, field.name, value)
				separator = ","
			}
			text.WriteString("}\n")
		}
		_, err := text.WriteTo(out)
		return err
	}
}

// CSVPrinter writes a header and the rows. The header comes before all rows are
// known, so a simulated column that the first point leaves out gets an interval's two.
func (s *Sweep) CSVPrinter(out io.Writer) Printer {
	writer, headed := csv.NewWriter(out), false
	var plain []string
	return func(rows []Row) error {
		for _, row := range rows {
			if !headed {
				plain = s.Experiment.plainFields(rows)
			}
			var names, cells []string
			for _, field := range s.Experiment.flatten(row, func(name string) bool { return !slices.Contains(plain, name) }) {
				names, cells = append(names, field.name), append(cells, csvCell(field.value))
			}
			if !headed {
				writer.Write(names)
				headed = true
			}
			writer.Write(cells)
		}
		writer.Flush()
		return writer.Error()
	}
}

// plainFields names the fields that never carry an interval, judged by the first rows.
func (e *Experiment) plainFields(rows []Row) []string {
	var names []string
	for i, column := range e.fields() {
		var present, estimated bool
		for _, row := range rows {
			_, isEstimate := row[column.Name].(Estimate)
			present, estimated = present || row[column.Name] != nil, estimated || isEstimate
		}
		if !estimated && (present || i < len(e.Params) || e.Frames == 0 || column.isTheory()) {
			names = append(names, column.Name)
		}
	}
	return names
}

func (c Column) isTheory() bool { return c.Theory || strings.HasSuffix(c.Name, theorySuffix) }

const theorySuffix = "_theory"

func csvCell(value any) string {
	switch value := value.(type) {
	case nil:
		return ""
	case string:
		if value != "" && strings.ContainsRune("=+-@\t\r", rune(value[0])) {
			return "'" + value // a spreadsheet would run it as a formula
		}
	}
	return logline.Printable(fmt.Sprint(value))
}
