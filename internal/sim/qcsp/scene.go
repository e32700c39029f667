package qcsp

import (
	"math"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/airtest"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
	"github.com/gr-undertone/undertone/internal/qcsp/receive"
)

var spsParam = blocks.Param{Name: "sps", Summary: "samples per chip; 1 for bare chips, or from 2 up", Kind: blocks.Real, Default: "1", Min: 1, Max: 64}

func checkProfile(values blocks.Values) error {
	_, err := profileparam.Load(values)
	return err
}

func checkScene(values blocks.Values) error {
	if err := (frontend.Config{SamplesPerChip: values.Real("sps")}).Check(); err != nil {
		return &blocks.ParamError{Param: "sps", Err: err}
	}
	return checkProfile(values)
}

// scene is one frame with half a frame of noise on each side, at a random time, phase and carrier.
type scene struct{ airtest.Scene }

func newScene(values blocks.Values) (scene, error) {
	p, err := profileparam.Load(values)
	return scene{airtest.Scene{Profile: p, SamplesPerChip: values.Real("sps"), SNRdB: []float64{values.Real("snr-db")}, Edge: 0.5}}, err
}

func (s scene) draw(random *channel.Random) (samples []complex64, sent accept.Frame) {
	s.Seed = random.Uint64()
	samples, frames := s.Capture()
	return samples, frames[0]
}

// defaultReceiver is that of decode. The carriers lie within pi per symbol, which it covers for q=64.
func (s scene) defaultReceiver() receive.Config {
	config := receive.DefaultConfig(s.Profile, s.SamplesPerChip)
	config.MaxCFO *= 64 / float64(len(s.Profile.PN))
	return config
}

// thesisSearch is the thesis's detector, on the blocks' grid.
func (s scene) thesisSearch() receive.Search {
	search := s.defaultReceiver().Search
	search.Score, search.FalseAlarm = detect.Peak, thesisFalseAlarm
	return search
}

// chipsApart returns how far a sample lies from the start of a frame.
func (s scene) chipsApart(sample float64, sent accept.Frame) float64 {
	return math.Abs(sample-sent.Sample) / s.SamplesPerChip
}
