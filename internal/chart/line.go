package chart

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

type point struct{ x, y, low, high float64 }

// line draws a Curve.
type line struct {
	Curve
	points []point
	stroke draw.LineStyle
	marker draw.GlyphStyle
}

// maxMarkers is the most points that a line marks; more would hide it.
const maxMarkers = 60

func (p Panel) newLine(curve Curve) *line {
	colour := colours[curve.Style%len(colours)]
	l := &line{
		Curve:  curve,
		stroke: draw.LineStyle{Color: colour, Width: 1.2},
		marker: draw.GlyphStyle{Color: colour, Radius: 2.6, Shape: markers[curve.Style%len(markers)]},
	}
	if curve.Dashed {
		l.stroke.Dashes = []vg.Length{5, 3}
	}
	for i, x := range curve.X {
		if p.X.shows(x) && p.Y.shows(curve.Y[i]) {
			point := point{x, curve.Y[i], math.NaN(), math.NaN()}
			if curve.Low != nil {
				point.low, point.high = curve.Low[i], curve.High[i]
			}
			l.points = append(l.points, point)
		}
	}
	if len(curve.X) > maxMarkers {
		l.Markers, l.stroke.Width, l.marker.Radius = curve.NoLine, 0.8, 1.6
	}
	return l
}

// Plot implements plot.Plotter.
func (l *line) Plot(canvas draw.Canvas, axes *plot.Plot) {
	toX, toY := axes.Transforms(&canvas)
	bar := draw.LineStyle{Color: l.stroke.Color, Width: 0.7}
	var path []vg.Point
	for _, point := range l.points {
		at := vg.Point{X: toX(point.x), Y: toY(point.y)}
		path = append(path, at)
		if point.low < point.high && point.high > axes.Y.Min && point.low < axes.Y.Max {
			ends := []vg.Point{{X: at.X, Y: toY(max(point.low, axes.Y.Min))}, {X: at.X, Y: toY(min(point.high, axes.Y.Max))}}
			canvas.StrokeLines(bar, canvas.ClipLinesXY(ends)...)
		}
	}
	if !l.NoLine && len(path) > 1 {
		canvas.StrokeLines(l.stroke, canvas.ClipLinesXY(path)...)
	}
	for _, at := range path {
		if l.Markers || l.NoLine {
			canvas.DrawGlyph(l.marker, at)
		}
	}
}

// Thumbnail implements plot.Thumbnailer.
func (l *line) Thumbnail(canvas *draw.Canvas) {
	centre := canvas.Center()
	if !l.NoLine {
		canvas.StrokeLine2(l.stroke, canvas.Min.X, centre.Y, canvas.Max.X, centre.Y)
	}
	if l.Markers || l.NoLine {
		canvas.DrawGlyph(l.marker, centre)
	}
}
