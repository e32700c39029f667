package chart

import (
	"image"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	mapColours = 255
	// mapPixels is about the image's side: a viewer would blur a smaller one.
	mapPixels = 600
	keySteps  = 6
)

// draw adds the map, whose grid must be even, and a key to its colours.
func (m *Map) draw(axes *plot.Plot, legend *plot.Legend) {
	if len(m.X) < 2 || len(m.Y) < 2 {
		return
	}
	values := emptySpan()
	for _, row := range m.Values {
		for _, value := range row {
			if (Axis{}).shows(value) {
				values.include(value)
			}
		}
	}
	palette := moreland.ExtendedBlackBody().Palette(mapColours).Colors()
	across, up := 1+mapPixels/len(m.X), 1+mapPixels/len(m.Y)
	picture := image.NewRGBA(image.Rect(0, 0, across*len(m.X), up*len(m.Y)))
	for y := range picture.Rect.Dy() {
		for x := range picture.Rect.Dx() {
			share := (m.Values[len(m.Y)-1-y/up][x/across] - values.least) / (values.most - values.least)
			if !(share >= 0 && share <= 1) {
				share = 0
			}
			picture.Set(x, y, palette[int(share*(mapColours-1))])
		}
	}
	halfX, halfY := (m.X[1]-m.X[0])/2, (m.Y[1]-m.Y[0])/2
	axes.Add(plotter.NewImage(picture, m.X[0]-halfX, m.Y[0]-halfY, m.X[len(m.X)-1]+halfX, m.Y[len(m.Y)-1]+halfY))
	legend.Add(m.Label)
	for step := keySteps - 1; step >= 0; step-- {
		value := values.least + (values.most-values.least)*float64(step)/(keySteps-1)
		legend.Add(strconv.FormatFloat(value, 'g', 4, 64), swatch{Color: palette[step*(mapColours-1)/(keySteps-1)]})
	}
}

type swatch draw.GlyphStyle

// Thumbnail implements plot.Thumbnailer.
func (s swatch) Thumbnail(canvas *draw.Canvas) {
	corners := []vg.Point{canvas.Min, {X: canvas.Max.X, Y: canvas.Min.Y}, canvas.Max, {X: canvas.Min.X, Y: canvas.Max.Y}}
	canvas.FillPolygon(s.Color, corners)
	canvas.StrokeLines(draw.LineStyle{Color: colours[8], Width: 0.4}, append(corners, canvas.Min))
}
