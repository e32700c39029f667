package sim

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/chart"
	"github.com/gr-undertone/undertone/internal/logline"
	"github.com/gr-undertone/undertone/internal/suggest"
)

// maxCurves is what one legend can hold.
const maxCurves = 40

// ChoosePlot returns the experiment's plot, with the axes that the user named.
func (s *Sweep) ChoosePlot(x string, y []string) (Plot, error) {
	plot := s.Experiment.Plot
	swept := s.swept()
	isParam := slices.ContainsFunc(s.Experiment.Params, func(p blocks.Param) bool { return fieldName(p.Name) == fieldName(plot.X) })
	if isParam && !slices.ContainsFunc(swept, func(name string) bool { return fieldName(name) == fieldName(plot.X) }) {
		for _, param := range s.Experiment.Params {
			if slices.Contains(swept, param.Name) && (param.Kind == blocks.Int || param.Kind == blocks.Real) {
				plot.X = param.Name
			}
		}
	}
	plot.X = cmp.Or(x, plot.X)
	if len(y) == 0 {
		y = plot.Along[plot.X]
	}
	if len(y) > 0 {
		plot.Y, plot.YLabel = y, ""
	}
	for _, name := range append([]string{plot.X}, plot.Y...) {
		if _, err := s.Experiment.field(name); err != nil {
			return plot, err
		}
	}
	return plot, nil
}

func (e *Experiment) field(name string) (Column, error) {
	var names []string
	for _, column := range e.fields() {
		if column.Name == fieldName(name) {
			return column, nil
		}
		names = append(names, column.Name)
	}
	return Column{}, fmt.Errorf("%s has no field %q%s", e.Name, name, suggest.Hint(name, names))
}

// axisLabel prefers a short summary to a name.
func (c Column) axisLabel() string {
	label := c.Label
	if label == "" {
		label = strings.ReplaceAll(strings.TrimSuffix(c.Name, "_db"), "_", " ")
		if summary := strings.FieldsFunc(c.Summary, func(r rune) bool { return strings.ContainsRune(";:(", r) }); len(summary) > 0 && len(summary[0]) <= 60 {
			label = strings.TrimRight(summary[0], ". ")
		}
	}
	return withUnit(label, c.Unit)
}

func withUnit(label, unit string) string {
	if unit == "" {
		return label
	}
	return label + " (" + unit + ")"
}

// Figure draws rows of this sweep as ChoosePlot chose.
func (s *Sweep) Figure(plot Plot, rows []Row) (*chart.Figure, error) {
	x, _ := s.Experiment.field(plot.X)
	firstY, _ := s.Experiment.field(plot.Y[0])
	panel := chart.Panel{Title: s.Experiment.Name, X: chart.Axis{Label: x.axisLabel(), Log: x.Log}, Y: chart.Axis{Label: firstY.axisLabel(), Log: firstY.Log}}
	if plot.YLabel != "" {
		panel.Y.Label = plot.YLabel
	}
	place := placer(&panel.X, x.Name, rows)
	names, groups := groupRows(rows, slices.DeleteFunc(slices.Concat(s.swept(), plot.By), func(name string) bool { return fieldName(name) == x.Name }))
	var styles []string
	for _, y := range plot.Y {
		column, _ := s.Experiment.field(y)
		var curves []chart.Curve
		for _, name := range names {
			curve := chart.Curve{Label: name, Dashed: column.isTheory()}
			for _, row := range groups[name] {
				if estimate, at := estimateOf(row[column.Name]), place(row); finite(estimate.Value) && finite(at) {
					curve.Add(at, estimate.Value, estimate.Low, estimate.High)
				}
			}
			if len(curve.X) > 0 {
				curves = append(curves, curve)
			}
		}
		if len(curves) > 1 && !slices.ContainsFunc(curves, func(c chart.Curve) bool { return !slices.Equal(c.X, curves[0].X) || !slices.Equal(c.Y, curves[0].Y) }) {
			curves, curves[0].Label = curves[:1], "" // such as a bound that the sweep does not touch
		}
		for _, curve := range curves {
			style := strings.TrimSuffix(column.Name, theorySuffix) + " " + curve.Label
			if !slices.Contains(styles, style) {
				styles = append(styles, style)
			}
			curve.Style, curve.Markers = slices.Index(styles, style), !curve.Dashed || len(curve.X) == 1
			if len(plot.Y) > 1 || curve.Label == "" {
				curve.Label = strings.TrimSuffix(cmp.Or(column.Label, strings.ReplaceAll(column.Name, "_", " "))+", "+curve.Label, ", ")
			}
			panel.Curves = append(panel.Curves, curve)
		}
	}
	if len(panel.Curves) == 0 {
		return nil, fmt.Errorf("no row has numbers for both %s and %s", x.Name, strings.Join(plot.Y, " or "))
	}
	if len(panel.Curves) > maxCurves {
		return nil, fmt.Errorf("the plot would have %d curves; the limit is %d", len(panel.Curves), maxCurves)
	}
	return &chart.Figure{Panels: []chart.Panel{panel}}, nil
}

// placer returns where a row lies on the axis. Words get a tick each, and numbers
// that span decades in even ratios make the axis logarithmic.
func placer(axis *chart.Axis, name string, rows []Row) func(Row) float64 {
	var values []float64
	for _, row := range rows {
		switch row[name].(type) {
		case string, bool:
			if word := logline.Printable(fmt.Sprint(row[name])); !slices.Contains(axis.Names, word) {
				axis.Names = append(axis.Names, word)
			}
		default:
			if value := estimateOf(row[name]).Value; finite(value) {
				values = append(values, value)
			}
		}
	}
	if axis.Names != nil {
		return func(row Row) float64 {
			return float64(slices.Index(axis.Names, logline.Printable(fmt.Sprint(row[name]))))
		}
	}
	slices.Sort(values)
	if values = slices.Compact(values); len(values) > 2 && values[0] > 0 {
		least, middle, most := values[0], values[len(values)/2], values[len(values)-1]
		axis.Log = axis.Log || (most >= 16*least && middle < 0.3*most)
	}
	return func(row Row) float64 { return estimateOf(row[name]).Value }
}

// groupRows sorts rows by the values of those fields, and names the groups in order of appearance.
func groupRows(rows []Row, fields []string) (names []string, groups map[string][]Row) {
	groups = map[string][]Row{}
	for _, row := range rows {
		var parts []string
		for _, field := range fields {
			switch value := row[fieldName(field)].(type) {
			case nil:
			case string:
				parts = append(parts, logline.Printable(value))
			default:
				parts = append(parts, fmt.Sprintf("%s %v", strings.ReplaceAll(field, "_", "-"), value))
			}
		}
		name := strings.Join(parts, ", ")
		if groups[name] == nil {
			names = append(names, name)
		}
		groups[name] = append(groups[name], row)
	}
	return names, groups
}
