package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var (
	white = color.Gray{Y: 255}
	// colours are Okabe and Ito's, which colour-blind readers tell apart, and three more.
	colours = []color.RGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255},
		{86, 180, 233, 255}, {0, 0, 0, 255}, {136, 34, 85, 255}, {120, 120, 120, 255}, {153, 153, 51, 255},
	}
	markers = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{},
	}
)

// maxDecades keeps a bound that plunges from flattening the other curves.
const maxDecades = 9

// largest bounds the values drawn, so that no span or ratio of them overflows.
const largest = 1e100

func (a Axis) shows(value float64) bool {
	return math.Abs(value) <= largest && (!a.Log || value >= 1/largest)
}

// span is the range of the values seen.
type span struct{ least, most float64 }

func emptySpan() span { return span{math.Inf(1), math.Inf(-1)} }

func (s *span) include(values ...float64) {
	for _, value := range values {
		s.least, s.most = min(s.least, value), max(s.most, value)
	}
}

func (p Panel) build() (*plot.Plot, plot.Legend) {
	axes, legend := plot.New(), plot.NewLegend()
	axes.Title.Text, axes.Title.Padding = p.Title, 4
	legend.Top, legend.Left, legend.Padding, legend.ThumbnailWidth = true, true, 3, 24
	setFont(11, &axes.Title.TextStyle)
	setFont(10, &axes.X.Label.TextStyle, &axes.Y.Label.TextStyle)
	setFont(9, &axes.X.Tick.Label, &axes.Y.Tick.Label, &legend.TextStyle)

	xs, ys, measured := emptySpan(), emptySpan(), emptySpan()
	if p.Map != nil {
		p.Map.draw(axes, &legend)
		xs.include(axes.X.Min, axes.X.Max)
		ys.include(axes.Y.Min, axes.Y.Max)
	} else {
		grid := plotter.NewGrid()
		grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
		axes.Add(grid)
	}
	for _, curve := range p.Curves {
		line := p.newLine(curve)
		for _, point := range line.points {
			xs.include(point.x)
			ys.include(point.y)
			if !curve.Dashed {
				measured.include(point.y)
			}
		}
		axes.Add(line)
		if curve.Label != "" {
			legend.Add(curve.Label, line)
		}
	}
	if p.Y.Log {
		ys.least = max(ys.least, ys.most*math.Pow10(-maxDecades))
		if measured.least <= measured.most {
			ys.least = min(measured.least, max(ys.least, measured.least/100))
		}
	}
	p.X.apply(&axes.X, xs, p.Map != nil)
	p.Y.apply(&axes.Y, ys, p.Map != nil)
	return axes, legend
}

// drawLabels fills the room that the axes leave. gonum would take a logarithmic
// axis's label to lie at its far end, and shrink the plot for it.
func (p Panel) drawLabels(canvas draw.Canvas, centre vg.Point, style text.Style) {
	style.XAlign, style.YAlign = text.XCenter, text.YBottom
	canvas.FillText(style, vg.Point{X: centre.X, Y: canvas.Min.Y}, p.X.Label)
	style.Rotation, style.YAlign = math.Pi/2, text.YTop
	canvas.FillText(style, vg.Point{X: margin, Y: centre.Y}, p.Y.Label)
}
