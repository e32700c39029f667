package sim

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/logline"
)

// TablePrinter writes the fixed parameters once, and the rest in columns as the rows come.
func (s *Sweep) TablePrinter(out io.Writer) Printer {
	var names []string
	var widths []int
	return func(rows []Row) error {
		var text bytes.Buffer
		var lines [][]string
		if names == nil {
			names = s.tableHead(&text, rows[0])
			widths, lines = s.firstWidths(names), [][]string{names}
		}
		for _, row := range rows {
			var cells []string
			for _, name := range names {
				cells = append(cells, tableCell(row[name]))
			}
			if row["partial"] != nil {
				cells[len(cells)-1] += " (partial)"
			}
			lines = append(lines, cells)
		}
		for _, cells := range lines {
			for i, cell := range cells {
				widths[i] = max(widths[i], utf8.RuneCountInString(cell))
			}
		}
		for _, cells := range lines {
			line := ""
			for i, cell := range cells {
				line += fmt.Sprintf("%-*s  ", widths[i], cell)
			}
			text.WriteString(strings.TrimRight(line, " ") + "\n")
		}
		_, err := text.WriteTo(out)
		return err
	}
}

// tableHead writes the title and returns the names of the columns.
func (s *Sweep) tableHead(out io.Writer, row Row) (names []string) {
	fmt.Fprintf(out, "# %s", s.Experiment.Name)
	for i, param := range s.Experiment.Params {
		if name := fieldName(param.Name); len(s.axes[i]) > 1 {
			names = append(names, name)
		} else if row[name] != nil {
			fmt.Fprintf(out, " %s=%s", param.Name, logline.Printable(fmt.Sprint(row[name])))
		}
	}
	if row["seed"] != nil {
		fmt.Fprintf(out, "; seed %v; %g%% intervals", row["seed"], 100*Confidence)
	}
	fmt.Fprintln(out)
	for _, column := range s.Experiment.Columns {
		names = append(names, column.Name)
	}
	return append(names, s.Experiment.counters()...)
}

// firstWidths leaves room for the values to come, since a printed line cannot be widened.
func (s *Sweep) firstWidths(names []string) []int {
	widths := make([]int, len(names))
	for i, name := range names {
		widths[i] = len("-1.23e-04")
		if at := slices.IndexFunc(s.Experiment.Params, func(p blocks.Param) bool { return fieldName(p.Name) == name }); at >= 0 {
			widths[i] = 0
			for _, value := range s.axes[at] {
				widths[i] = max(widths[i], utf8.RuneCountInString(tableCell(value)))
			}
		}
	}
	return widths
}

func tableCell(value any) string {
	switch value := value.(type) {
	case nil:
		return "-"
	case float64:
		return shortNumber(value, 4)
	case Estimate:
		if math.IsNaN(value.Value) {
			return "-"
		}
		cell := fmt.Sprintf("%s [%s, %s]", shortNumber(value.Value, 4), shortNumber(value.Low, 3), shortNumber(value.High, 3))
		return fmt.Sprintf("%-*s", len("1.23e-04 [1.2e-04, 1.2e-04]"), cell)
	}
	return logline.Printable(fmt.Sprint(value))
}

func shortNumber(value float64, digits int) string {
	switch size := math.Abs(value); {
	case math.IsNaN(value), math.IsInf(value, 0):
		return "-"
	case size != 0 && size < 0.01:
		return strconv.FormatFloat(value, 'e', digits-2, 64)
	case size >= 1000 && size < 1e9:
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return strconv.FormatFloat(value, 'g', digits, 64)
}
