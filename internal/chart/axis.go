package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

func (a Axis) apply(axis *plot.Axis, data span, tight bool) {
	axis.Label.Text, axis.Padding, axis.Label.Padding = " ", 0, 4 // see drawLabels
	if data.least > data.most {
		data = span{1, 1}
	}
	switch room := (data.most - data.least) / 30; {
	case a.Min != a.Max:
		data = span{a.Min, a.Max}
	case a.Names != nil:
		data = span{-0.5, float64(len(a.Names)) - 0.5}
	case a.Log:
		factor := max(math.Pow(data.most/data.least, 1.0/30), 1.2)
		data = span{data.least / factor, data.most * factor}
	case room <= max(1e-9*math.Abs(data.most), 1/largest):
		room = max(1, math.Abs(data.most)/100)
		fallthrough
	case !tight:
		data = span{data.least - room, data.most + room}
	}
	axis.Min, axis.Max, axis.Tick.Marker = data.least, data.most, plot.TickerFunc(linearTicks)
	if a.Names != nil {
		var ticks plot.ConstantTicks
		for i, name := range a.Names {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: name})
		}
		axis.Tick.Marker = ticks
	} else if a.Log {
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	}
}

// linearTicks steps by 1, 2 or 5 times a power of ten.
func linearTicks(least, most float64) (ticks []plot.Tick) {
	step := math.Pow10(int(math.Floor(math.Log10((most - least) / 9))))
	for _, factor := range []float64{2, 2.5, 2} {
		if (most-least)/step > 9 {
			step *= factor
		}
	}
	for i := range 11 {
		if value := (math.Ceil(least/step) + float64(i)) * step; value <= most {
			ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value+0, 'g', 9, 64)})
		}
	}
	return ticks
}

// logTicks names the decades, and 2 and 5 too on a short axis.
func logTicks(least, most float64) (ticks []plot.Tick) {
	decades := math.Log10(most) - math.Log10(least)
	for exponent := int(math.Floor(math.Log10(least))); math.Pow10(exponent) <= most; exponent++ {
		for digit := 1; digit < 10; digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(exponent)}
			if (digit == 1 && exponent%(1+int(decades)/12) == 0) || decades < 0.7 || (decades < 2.5 && (digit == 2 || digit == 5)) {
				tick.Label = strconv.Itoa(digit) + "e" + strconv.Itoa(exponent)
				if exponent >= -1 && exponent <= 4 {
					tick.Label = strconv.FormatFloat(tick.Value, 'g', 6, 64)
				}
			}
			if tick.Value >= least && tick.Value <= most && (digit == 1 || decades < 12) {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}
