package blocktest

import "github.com/gr-undertone/undertone/blocks"

// Probe declares a block for testing what runs blocks. Its output shows what it
// was given: the real part is in's times a live gain, the imaginary part is in2's
// real part. It holds back `latency` items, and its inputs may run lead items apart.
func Probe(lead int) *blocks.Spec {
	return &blocks.Spec{
		Name:    "probe",
		Inputs:  []blocks.Port{{Name: "in", Type: blocks.Complex, Repeat: "inputs", Lead: lead}},
		Outputs: []blocks.Port{{Name: "out", Type: blocks.Complex}},
		Params: []blocks.Param{
			{Name: "inputs", Kind: blocks.Int, Default: "1"},
			{Name: "latency", Kind: blocks.Int},
			{Name: "gain", Kind: blocks.Real, Default: "1", Min: -100, Max: 100, Live: true},
		},
		PassTags: true,
		New: func(values blocks.Values) (blocks.Block, error) {
			p := &probe{latency: values.Int("latency")}
			return p, p.Tune(values)
		},
	}
}

type probe struct {
	gain    float32
	latency int
	held    []complex64
}

func (p *probe) Tune(values blocks.Values) error {
	p.gain = float32(values.Real("gain"))
	return nil
}

func (p *probe) Process(in []blocks.Chunk, out blocks.Output) error {
	for i, sample := range in[0].Complex() {
		var second float32
		if len(in) > 1 {
			second = real(in[1].Complex()[i])
		}
		p.held = append(p.held, complex(p.gain*real(sample), second))
	}
	return p.release(max(len(p.held)-p.latency, 0), out)
}

func (p *probe) Flush(out blocks.Output) error { return p.release(len(p.held), out) }

func (p *probe) release(items int, out blocks.Output) error {
	err := out.Write("out", blocks.Bytes(p.held[:items]))
	p.held = p.held[:copy(p.held, p.held[items:])]
	return err
}

// Ramp returns samples whose real parts count up from first.
func Ramp(first, count int) []complex64 {
	samples := make([]complex64, count)
	for i := range samples {
		samples[i] = complex(float32(first+i), 0)
	}
	return samples
}
