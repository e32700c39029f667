package duplex

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/duplex"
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
	var paths, rows []any
	for antenna, row := range stats.Paths {
		rows = append(rows, narrow(channel.Row(antenna)))
		for ref, path := range row {
			taps := narrow(path.Taps)
			if paths == nil {
				frame["delay"], frame["first_delay"], frame["taps"] = path.Delay, path.FirstDelay, taps
			}
			paths = append(paths, map[string]any{"antenna": antenna, "ref": ref, "delay": path.Delay, "first_delay": path.FirstDelay, "taps": taps})
		}
	}
	if frame["channel"] = rows; len(channel.Data) > 1 {
		frame["paths"] = paths
	}
	return frame
}

func narrow(values []complex128) []complex64 {
	narrowed := make([]complex64, len(values))
	for i, value := range values {
		narrowed[i] = complex64(value)
	}
	return narrowed
}
