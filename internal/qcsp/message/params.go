// Package message joins the receiver's stages to the block contract: their
// parameters, and their results as frames on the wire.
package message

import (
	"cmp"
	"fmt"
	"math"
	"runtime"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/qcsp/framesync"
	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
	"github.com/gr-undertone/undertone/internal/qcsp/receive"
)

// defaultSamplesPerChip is the thesis's, and the transmitter's default.
const defaultSamplesPerChip = 8

// SearchParams are the detector's.
func SearchParams() []blocks.Param {
	return []blocks.Param{
		{Name: "sps", Kind: blocks.Real, Min: 1, Max: frontend.MaxSamplesPerChip, Unit: "samples per chip",
			Summary: "1 for bare chips, or any rate from 2 up, whole or not; 8 unless chip-rate is set"},
		{Name: "rate", Kind: blocks.Real, Min: 1e-3, Max: 1e12, Unit: "samples per second",
			Summary: "sample rate, where neither SigMF nor an rx_rate tag gives it"},
		{Name: "chip-rate", Kind: blocks.Real, Min: 1e-3, Max: 1e12, Unit: "chips per second",
			Summary: "with the sample rate, another way to give sps"},
		{Name: "offset", Kind: blocks.Real, Default: "0", Min: -1e12, Max: 1e12, Unit: "Hz",
			Summary: "where the signal lies from the centre; in cycles per sample if the sample rate is unknown"},
		{Name: "max-cfo", Kind: blocks.Real, Default: fmt.Sprint(detect.DefaultMaxCFO), Min: 0, Max: 0.25, Unit: "cycles per chip",
			Summary: "carrier offset to search on each side; the work grows with it"},
		{Name: "false-alarm", Kind: blocks.Real, Min: 1e-15, Max: 0.01,
			Summary: "chance that a cell of noise passes the detector: more is slower and more sensitive; 1e-5, or 1e-3 for short frames of bare chips"},
		{Name: "score", Kind: blocks.Choice, Default: string(detect.Coherent), Choices: names(detect.Coherent, detect.Peak),
			Summary: "detection score; peak is the thesis's, which ignores the phase"},
		{Name: "bins", Kind: blocks.Int, Default: "0", Min: 0, Max: 1024, Summary: "least number of frequency bins; 0 chooses it"},
		{Name: "step", Kind: blocks.Int, Default: "0", Min: 0, Max: 4, Unit: "chips", Summary: "time between cells: 1, 2 or 4; 0 chooses it"},
		{Name: "remove-tones", Kind: blocks.Bool, Default: "true", Summary: "subtract DC and steady tones"},
		{Name: "workers", Kind: blocks.Int, Default: "0", Min: 0, Max: 1024, Summary: "cores to use; 0 is all, and the frames are the same with any"},
	}
}

// SyncParams are the synchroniser's.
func SyncParams() []blocks.Param {
	ml := string(framesync.ML)
	return []blocks.Param{
		{Name: "symbol-timing", Kind: blocks.Choice, Default: ml, Choices: names(framesync.ML, framesync.OM, framesync.WOM),
			Summary: "maximum likelihood, or the thesis's over-modulation, plain or weighted"},
		{Name: "chip-timing", Kind: blocks.Choice, Default: ml, Choices: names(framesync.ML, framesync.SB, framesync.VNB, framesync.FCI),
			Summary: "maximum likelihood, or the thesis's syndrome, variable-node or full-decoding method"},
		{Name: "phase", Kind: blocks.Choice, Default: ml, Choices: names(framesync.ML, framesync.DM, framesync.PM),
			Summary: "maximum likelihood, or the thesis's direct or parametric method"},
		{Name: "hypotheses", Kind: blocks.Int, Default: fmt.Sprint(framesync.DefaultHypotheses), Min: 1, Max: 128,
			Summary: "most hypotheses for one candidate"},
	}
}

// DecodeParams are the decoder's.
func DecodeParams() []blocks.Param {
	defaults := accept.DefaultConfig
	return []blocks.Param{
		{Name: "algorithm", Kind: blocks.Choice, Default: string(defaults.Algorithm), Choices: names(accept.BP, accept.EMS, accept.MinMax),
			Summary: "belief propagation, the thesis's extended min-sum, or Min-Max"},
		{Name: "iterations", Kind: blocks.Int, Default: fmt.Sprint(defaults.Iterations), Min: 1, Max: 10000, Summary: "most iterations for one hypothesis"},
		{Name: "patience", Kind: blocks.Int, Default: fmt.Sprint(defaults.Patience), Min: 0, Max: 10000,
			Summary: "iterations without progress after which BP gives up; 0 is never"},
		{Name: "list-size", Kind: blocks.Int, Default: fmt.Sprint(defaults.ListSize), Min: 2, Max: 256, Summary: "values that an EMS message keeps"},
		{Name: "ems-offset", Kind: blocks.Real, Default: fmt.Sprint(defaults.Offset), Min: 0, Max: 100, Unit: "nats",
			Summary: "how far below the end of its list EMS puts the other values"},
		{Name: "min-confidence", Kind: blocks.Real, Default: fmt.Sprint(defaults.MinConfidence), Min: -1e6, Max: 1e6, Unit: "nats",
			Summary: "least confidence of a frame that is reported"},
	}
}

// ReceiverParams are those of the whole receiver.
func ReceiverParams() []blocks.Param {
	params := append([]blocks.Param{profileparam.Profile}, SearchParams()...)
	params = append(params, blocks.Param{
		Name: "subtract", Kind: blocks.Bool, Default: "true", Summary: "subtract each decoded frame, and look under it for others",
	})
	return append(append(params, SyncParams()...), DecodeParams()...)
}

func names[T ~string](values ...T) []string {
	var texts []string
	for _, value := range values {
		texts = append(texts, string(value))
	}
	return texts
}

// NeedsRate reports whether the values make sense only once the stream gives its sample rate.
func NeedsRate(values blocks.Values) bool {
	if values.Has("rate") || (values.Has("sps") && values.Has("chip-rate")) {
		return false
	}
	return values.Has("chip-rate") || math.Abs(values.Real("offset")) > 0.5
}

// Search reads [SearchParams]. streamRate is the input's own sample rate, or 0.
func Search(p *profile.Profile, values blocks.Values, streamRate float64) (receive.Search, error) {
	search := receive.Search{
		Profile: p, KeepTones: !values.Bool("remove-tones"), Score: detect.Score(values.Text("score")),
		MaxCFO: values.Real("max-cfo"), FalseAlarm: values.Real("false-alarm"), Bins: values.Int("bins"), Step: values.Int("step"),
		Workers: cmp.Or(values.Int("workers"), runtime.GOMAXPROCS(0)),
	}
	sps, chipRate := values.Real("sps"), values.Real("chip-rate")
	rate, culprit := cmp.Or(values.Real("rate"), streamRate, sps*chipRate), "sps"
	switch {
	case search.Step == 3:
		return search, blocks.BadParam("step", "it must be 1, 2 or 4")
	case chipRate > 0 && rate == 0:
		return search, blocks.BadParam("chip-rate", "the input does not give its sample rate; set rate too")
	case chipRate > 0 && sps > 0 && math.Abs(sps*chipRate/rate-1) > 1e-4:
		return search, blocks.BadParam("sps", "%g disagrees with %g samples and %g chips per second", sps, rate, chipRate)
	case chipRate > 0:
		sps, culprit = rate/chipRate, "chip-rate"
	}
	search.SamplesPerChip = cmp.Or(sps, defaultSamplesPerChip)
	if err := (frontend.Config{SamplesPerChip: search.SamplesPerChip}).Check(); err != nil {
		return search, &blocks.ParamError{Param: culprit, Err: err}
	}
	offset := values.Real("offset")
	switch search.Offset = offset / cmp.Or(rate, 1); {
	case math.Abs(search.Offset) <= 0.5:
		return search, nil
	case rate == 0:
		return search, blocks.BadParam("offset", "%g Hz needs the sample rate, which the input does not give; set rate too", offset)
	}
	return search, blocks.BadParam("offset", "%g Hz lies outside the band of %g samples per second", offset, rate)
}

// Sync reads [SyncParams].
func Sync(values blocks.Values) framesync.Config {
	method := func(name string) framesync.Method { return framesync.Method(values.Text(name)) }
	return framesync.Config{
		SymbolTiming: method("symbol-timing"), ChipTiming: method("chip-timing"), Phase: method("phase"), Hypotheses: values.Int("hypotheses"),
	}
}

// Decode reads [DecodeParams].
func Decode(values blocks.Values) accept.Config {
	return accept.Config{
		Algorithm: accept.Algorithm(values.Text("algorithm")), Iterations: values.Int("iterations"), Patience: values.Int("patience"),
		ListSize: values.Int("list-size"), Offset: values.Real("ems-offset"), MinConfidence: values.Real("min-confidence"),
	}
}

// Receiver reads the rest of [ReceiverParams].
func Receiver(search receive.Search, values blocks.Values) receive.Config {
	return receive.Config{Search: search, Sync: Sync(values), Decode: Decode(values), Subtract: values.Bool("subtract")}
}
