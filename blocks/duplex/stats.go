package duplex

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/duplex"
	"github.com/gr-undertone/undertone/internal/linalg"
)

// statsFrame is what rls-sic sends on its statistics port.
func statsFrame(stats duplex.Stats) blocks.Frame {
	frame := blocks.Frame{
		"items": stats.Items, "cancellation_db": stats.Cancellation(),
		"input_db": duplex.Decibels(stats.InputPower), "output_db": duplex.Decibels(stats.OutputPower),
	}
	channel, locked := stats.Channel()
	if frame["locked"] = locked; !locked {
		return frame
	}
	var paths []any
	for antenna, row := range stats.Paths {
		for ref, path := range row {
			taps := linalg.Narrow(path.Taps)
			if paths == nil {
				frame["delay"], frame["first_delay"], frame["taps"] = path.Delay, path.FirstDelay, taps
			}
			paths = append(paths, map[string]any{"antenna": antenna, "ref": ref, "delay": path.Delay, "first_delay": path.FirstDelay, "taps": taps})
		}
	}
	if frame["channel"] = channel.Lists(); len(channel.Data) > 1 {
		frame["paths"] = paths
	}
	return frame
}
