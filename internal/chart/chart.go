// Package chart draws figures as PNG, SVG or PDF, in one style, with gonum/plot.
package chart

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/gr-undertone/undertone/internal/outfile"
)

// Figure is panels, one below the other.
type Figure struct{ Panels []Panel }

// Panel is one pair of axes. Its legend stands beside it, so it never hides data.
type Panel struct {
	Title  string
	X, Y   Axis
	Curves []Curve
	// Map, if set, lies under the curves.
	Map *Map
}

// Axis fits the data, unless Min and Max differ.
type Axis struct {
	// Label includes the unit.
	Label    string
	Log      bool
	Min, Max float64
	// Names, if set, are the ticks at 0, 1, 2 and so on.
	Names []string
}

// Curve is a line. Points that the axes cannot show, such as 0 on a logarithmic one, are left out.
type Curve struct {
	// Label is its entry in the legend, if any.
	Label string
	X, Y  []float64
	// Low and High, if set, are drawn as bars.
	Low, High []float64
	// Style picks the colour and the marker.
	Style                   int
	Markers, Dashed, NoLine bool
}

// Add appends a point with its bar, whose ends may be NaN.
func (c *Curve) Add(x, y, low, high float64) {
	c.X, c.Y, c.Low, c.High = append(c.X, x), append(c.Y, y), append(c.Low, low), append(c.High, high)
}

// Map is values on a grid, shown as colours.
type Map struct {
	// Label names the values, with their unit.
	Label string
	X, Y  []float64
	// Values holds a row for each Y.
	Values [][]float64
}

const (
	panelWidth   = 6 * vg.Inch
	singleHeight = 4.2 * vg.Inch
	stackHeight  = 2.6 * vg.Inch
	margin       = 8 * vg.Length(1)
	dotsPerInch  = 110
)

var formats = []string{".png", ".svg", ".pdf"}

// CheckPath refuses a name whose extension is no format that Save writes.
func CheckPath(path string) error {
	if !slices.Contains(formats, strings.ToLower(filepath.Ext(path))) {
		return fmt.Errorf("the plot %q must end in %s", path, strings.Join(formats, ", "))
	}
	return nil
}

// Save writes the figure in the format that the name gives.
func (f *Figure) Save(path string) error {
	if err := CheckPath(path); err != nil {
		return err
	}
	var plots [][]*plot.Plot
	var legends []plot.Legend
	legendWidth, height := vg.Length(0), singleHeight
	if len(f.Panels) > 1 {
		height = stackHeight
	}
	for _, panel := range f.Panels {
		axes, legend := panel.build()
		plots, legends = append(plots, []*plot.Plot{axes}), append(legends, legend)
		size := legend.Rectangle(draw.Canvas{}).Size()
		legendWidth, height = max(legendWidth, size.X), max(height, size.Y+6*margin)
	}
	canvas := newCanvas(path, panelWidth+legendWidth+margin, height*vg.Length(len(plots)))
	whole := draw.New(canvas)
	whole.FillPolygon(white, []vg.Point{whole.Min, {X: whole.Max.X}, whole.Max, {Y: whole.Max.Y}})
	tiles := draw.Tiles{Rows: len(plots), Cols: 1, PadY: 2 * margin, PadTop: margin, PadBottom: margin, PadLeft: margin, PadRight: legendWidth + 3*margin}
	for i, row := range plot.Align(plots, tiles, whole) {
		plots[i][0].Draw(row[0])
		beside := plots[i][0].DataCanvas(row[0])
		f.Panels[i].drawLabels(row[0], beside.Center(), plots[i][0].X.Label.TextStyle)
		beside.Min.X, beside.Max.X = whole.Max.X-legendWidth-margin, whole.Max.X
		legends[i].Draw(beside)
	}
	var data bytes.Buffer
	if _, err := canvas.WriteTo(&data); err != nil {
		return err
	}
	return outfile.Write(path, data.Bytes())
}

func newCanvas(path string, width, height vg.Length) vg.CanvasWriterTo {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return vgsvg.New(width, height)
	case ".pdf":
		return vgpdf.New(width, height)
	}
	return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))}
}

func setFont(size vg.Length, styles ...*text.Style) {
	for _, style := range styles {
		style.Font = font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
	}
}
