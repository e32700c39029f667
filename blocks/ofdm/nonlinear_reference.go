package ofdm

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/ofdm/nonlinear"
	"github.com/gr-undertone/undertone/internal/outfile"
)

func init() {
	blocks.Register(blocks.Spec{
		Name: "nonlinear-reference", Family: "ofdm",
		Summary: "Model the transmitter's distortion once, and make the reference for a linear canceller",
		Doc: `To calibrate, connect loopback to a receiver that hears the amplifier through a cable,
and set save-model. The block finds the loop-back's delay and gain, fits the model and
stores it; its output waits until then. To apply a stored model, set load-model and
leave loopback unconnected. Feed the output to the ref of ofdm-sic or rls-sic.

A model file holds a model for each power level. Calibrating adds that level or
replaces it. A model is only valid at the gain, digital and analogue, of its calibration.

nlc and nlp take any signal whose amplitude varies. nlf takes the packets of ofdm-tx,
trains for some seconds, and gains next to nothing on packets that it has not seen.`,
		Example: "blockrunner nonlinear-reference --in sent.cf32 --loopback looped.cf32 --power 21 --save-model pa.json --out ref.cf32",
		Inputs: []blocks.Port{
			{Name: "in", Type: blocks.Complex, Summary: "what is sent to the amplifier"},
			{Name: "loopback", Type: blocks.Complex, Optional: true, Summary: "what the amplifier makes of it, to calibrate on"},
		},
		Outputs: []blocks.Port{
			{Name: "out", Type: blocks.Complex, Summary: "what the model makes of in"},
			{Name: "stats", Type: blocks.Stats, Optional: true, Summary: "one frame after a calibration: delay, trained, linear_error_db and error_db"},
		},
		Params: []blocks.Param{
			{Name: "load-model", Kind: blocks.Path, Summary: "apply a model from this file"},
			{Name: "save-model", Kind: blocks.Path, Summary: "store the calibration's model in this file"},
			{Name: "power", Kind: blocks.Real, Unit: "dBm", Min: -200, Max: 200, Live: true,
				Summary: "the level that a model is stored under; unset, 0 to save, and the file's only one to load"},
			{Name: "method", Kind: blocks.Choice, Default: string(nonlinear.Complex), Choices: nonlinear.Methods,
				Summary: "what to fit: a complex polynomial, polynomials for amplitude and phase, or a neural network for each carrier"},
			{Name: "order", Kind: blocks.Int, Default: "7", Min: 1, Max: nonlinear.MaxOrder, Summary: "a polynomial's highest power, which is odd"},
			{Name: "training", Kind: blocks.Int, Min: nonlinear.LeastSymbols, Max: nonlinear.MostSamples,
				Summary: "most samples to fit on, from 1600 up, or data symbols for nlf; unset, 65536 or 2400"},
			maxDelayParam, symbolsParam, staggerParam,
			{Name: "seed", Kind: blocks.Int, Default: "1", Min: 0, Max: 1 << 53, Summary: "picks the first weights of nlf"},
		},
		PassTags: true,
		New:      newReference,
	})
}

// reference has a calibration until that is fitted, and a shaper from then on.
type reference struct {
	sender
	settings    nonlinear.Settings
	power       float64
	savePath    string
	levels      nonlinear.Levels
	model       *nonlinear.Model
	calibration *nonlinear.Calibration
	shaper      nonlinear.Shaper
	earlier     nonlinear.Counts // of the shapers before this one
	begun       bool
}

func newReference(values blocks.Values) (_ blocks.Block, err error) {
	r := &reference{savePath: values.Text("save-model"), settings: nonlinear.Settings{
		Method: nonlinear.Method(values.Text("method")), Order: values.Int("order"), MaxDelay: values.Int(maxDelayParam.Name),
		Training: cmp.Or(values.Int("training"), nonlinear.DefaultSamples),
		Format:   formatOf(values), Seed: uint64(values.Int("seed")), Workers: runtime.GOMAXPROCS(0),
	}}
	switch {
	case values.Has("load-model") && values.Has("save-model"):
		return nil, blocks.BadParam("save-model", "it is for a calibration, and load-model applies a stored one: set one of them")
	case values.Has("load-model"):
		if r.levels, err = nonlinear.Load(values.Text("load-model")); err != nil {
			return nil, err
		}
		return r, r.Tune(values)
	case r.settings.Order%2 == 0:
		return nil, blocks.BadParam("order", "%d is even, and only odd powers fall in the band", r.settings.Order)
	case r.settings.Method == nonlinear.Network:
		r.settings.Training = cmp.Or(values.Int("training"), nonlinear.DefaultSymbols)
	case r.settings.Training < nonlinear.LeastSamples:
		return nil, blocks.BadParam("training", "%d samples are too short a calibration: it needs at least %d", r.settings.Training, nonlinear.LeastSamples)
	}
	r.power, r.calibration = values.Real("power"), nonlinear.NewCalibration(r.settings)
	return r, nil
}

// Start tries the model file now, so that a wrong path does not cost a calibration.
func (r *reference) Start(out blocks.Output) error {
	r.out = out
	if r.calibration != nil && !out.Connected("loopback") {
		return blocks.BadParam("load-model", "set it to apply a stored model, or connect loopback to calibrate")
	}
	if r.savePath == "" {
		return nil
	}
	if _, err := r.storedLevels(); err != nil {
		return err
	}
	file, err := outfile.CreateWhole(r.savePath)
	if err == nil {
		file.Abandon()
	}
	return err
}

func (r *reference) storedLevels() (nonlinear.Levels, error) {
	if info, err := os.Stat(r.savePath); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return nil, nil
	}
	levels, err := nonlinear.Load(r.savePath)
	if err != nil {
		return nil, fmt.Errorf("%w; it is left as it is", err)
	}
	return levels, nil
}

func (r *reference) Tune(values blocks.Values) error {
	if r.calibration != nil {
		return errors.New("power cannot change during a calibration")
	}
	model := r.levels[0]
	if !values.Has("power") && len(r.levels) > 1 {
		return blocks.BadParam("power", "it must pick one of the models, which are for %s", r.levels)
	} else if values.Has("power") {
		var err error
		if model, err = r.levels.At(values.Real("power")); err != nil {
			return &blocks.ParamError{Param: "power", Err: err}
		}
	}
	r.use(model)
	return nil
}

func (r *reference) use(model *nonlinear.Model) {
	if model == r.model {
		return
	}
	if r.shaper != nil && r.begun {
		r.write("out", r.shaper.Finish())
		r.earlier = r.counts()
	}
	r.model, r.shaper = model, model.NewShaper(r.settings.Format)
}

func (r *reference) Process(in []blocks.Chunk, _ blocks.Output) error {
	sent, loopback := in[0], in[1]
	isBroken := r.begun && sent.Gap
	r.begun = true
	// Nothing is known of the delay after a break, so the calibration makes do with what it has.
	if r.calibration != nil && len(r.calibration.Held()) > 0 && (isBroken || loopback.Gap || loopback.Missing) {
		if err := r.calibrate(); err != nil {
			return err
		}
	}
	if r.calibration == nil {
		if isBroken {
			r.write("out", r.shaper.Finish())
		}
		return r.write("out", r.shaper.Process(sent.Complex()))
	}
	silent := r.calibration.Write(sent.Complex(), loopback.Complex())
	if r.write("out", make([]complex64, silent)); r.calibration.Full() {
		return r.calibrate()
	}
	return r.err
}

// TailItems asks for the loop-back of the last samples sent.
func (r *reference) TailItems() int {
	if r.calibration == nil {
		return 0
	}
	return r.calibration.Reach()
}

func (r *reference) Tail(_ string, chunk blocks.Chunk) { r.calibration.Write(nil, chunk.Complex()) }

func (r *reference) Flush(blocks.Output) error {
	if r.calibration != nil {
		if err := r.calibrate(); err != nil {
			return err
		}
	}
	return r.write("out", r.shaper.Finish())
}

func (r *reference) calibrate() error {
	fit, err := r.calibration.Fit()
	if err != nil {
		return err
	}
	fit.Power, r.levels = r.power, nonlinear.Levels{fit.Model}
	if r.savePath != "" {
		if err := r.save(fit.Model); err != nil {
			return err
		}
	}
	r.out.Logf("calibrated %s for %g dBm, at a delay of %.2f samples: the error is %.1f dB, and %.1f dB without the model",
		fit.Method, fit.Power, fit.Delay, fit.Error, fit.LinearError)
	r.send("stats", blocks.Frame{"delay": fit.Delay, "trained": fit.Trained, "linear_error_db": fit.LinearError, "error_db": fit.Error})
	held := r.calibration.Held()
	r.earlier.BadSamples, r.calibration = r.calibration.BadSamples(), nil
	r.use(fit.Model)
	return r.write("out", r.shaper.Process(held))
}

func (r *reference) save(model *nonlinear.Model) (err error) {
	if r.levels, err = r.storedLevels(); err != nil {
		return err
	}
	r.levels = r.levels.With(model)
	text, err := r.levels.Marshal()
	if err != nil {
		return err
	}
	return outfile.Write(r.savePath, text)
}

func (r *reference) counts() nonlinear.Counts {
	if r.shaper == nil {
		return r.earlier
	}
	now := r.shaper.Counts()
	return nonlinear.Counts{BadSamples: r.earlier.BadSamples + now.BadSamples, Packets: r.earlier.Packets + now.Packets, Cut: r.earlier.Cut + now.Cut}
}

func (r *reference) Counts() map[string]int64 {
	counts := r.counts()
	if r.model == nil || r.model.Method != nonlinear.Network {
		return map[string]int64{"bad_samples": counts.BadSamples}
	}
	return map[string]int64{"bad_samples": counts.BadSamples, "packets": counts.Packets, "cut_packets": counts.Cut}
}
