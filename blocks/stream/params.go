package stream

import (
	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
)

// The parameters that several blocks share.
var (
	widthParam  = blocks.Param{Name: "width", Kind: blocks.Int, Default: "1", Min: 1, Max: 1024, Summary: "samples in one item, such as one per antenna"}
	seedParam   = blocks.Param{Name: "seed", Kind: blocks.Int, Default: "0", Summary: "the same seed gives the same output"}
	lengthParam = blocks.Param{Name: "length", Kind: blocks.Int, Default: "0", Min: 0, Max: 1e15, Unit: "items", Summary: "stop after this many; 0 sets no limit"}
	pacedParam  = blocks.Param{Name: "paced", Kind: blocks.Bool, Default: "false", Summary: "send in real time, at the rate, and not at full speed"}
	formatParam = blocks.Param{Name: "format", Kind: blocks.Text, Summary: capture.FormatHelp + "; unset, what the content or the name says, or else cf32"}
)

func rateParam(summary string) blocks.Param {
	return blocks.Param{Name: "rate", Kind: blocks.Real, Default: "0", Min: 0, Max: 1e12, Unit: "items/s", Summary: summary}
}

// onlyOne refuses two parameters that do the same job.
func onlyOne(values blocks.Values, names ...string) error {
	given := ""
	for _, name := range names {
		if values.Has(name) && given != "" {
			return blocks.BadParam(name, "it cannot be used with %s", given)
		} else if values.Has(name) {
			given = name
		}
	}
	return nil
}
