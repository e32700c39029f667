package nonlinear

import (
	"math"
	"slices"
	"strconv"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/parallel"
	"github.com/gr-undertone/undertone/internal/simd"
)

const bodySamples = ofdm.Oversampling * ofdm.Carriers

// analyser reads the carriers of a packet's data symbols, scaled so that an occupied one has unit power.
type analyser struct {
	format ofdm.Format
	scale  float32
	fft    *simd.BatchFFT
}

func newAnalyser(format ofdm.Format, rms float64) analyser {
	return analyser{format, float32(math.Sqrt(ofdm.Occupied) / (rms * bodySamples)), simd.NewBatchFFT(bodySamples)}
}

// appendSymbols appends I and Q of each carrier of each symbol.
func (a analyser) appendSymbols(dst []float32, tape *ofdm.Tape, start int64) []float32 {
	// The body's end is read from its copy in the prefix, which keeps the filters' ringing at the joins out.
	const fromPrefix = ofdm.Oversampling * ofdm.Prefix / 2
	var body [bodySamples]complex64
	for first := 0; first < a.format.Symbols; first += simd.BatchLanes {
		lanes := min(simd.BatchLanes, a.format.Symbols-first)
		for lane := range lanes {
			at := start + int64(ofdm.Oversampling*(a.format.SymbolStart(first+lane)+ofdm.Prefix))
			tape.Read(body[:bodySamples-fromPrefix], at)
			tape.Read(body[bodySamples-fromPrefix:], at-fromPrefix)
			a.fft.SetSamples(lane, body[:])
		}
		a.fft.Forward()
		for lane := range lanes {
			for bin := range ofdm.Carriers {
				value := a.fft.Bin(lane, bin-bin/(ofdm.Carriers/2)*ofdm.Carriers)
				dst = append(dst, a.scale*real(value), a.scale*imag(value))
			}
		}
	}
	return dst
}

// fitNetworks trains on the whole packets in a pair, and returns how many symbols that took.
// No network has seen the like of a preamble, so the loop-back's own is kept.
func (m *Model) fitNetworks(pair alignedPair, settings Settings) (int, error) {
	finder, analyser, filter := ofdm.NewFinder(settings.Format), newAnalyser(settings.Format, m.RMS), ofdm.NewHalfBand(true)
	var looped ofdm.Tape
	looped.Write(pair.looped)
	finder.Write(pair.sent)
	finder.Finish()
	var sent, heard []float32
	samples, packets := make([]complex64, ofdm.Oversampling*ofdm.PreambleLength+2*ofdm.Tail), 0
	m.Preamble = make([]float32, 2*ofdm.PreambleLength)
	for packet, ok := finder.Next(0); ok; packet, ok = finder.Next(0) {
		if packet.Cut || packet.Start < 0 {
			continue
		}
		sent, heard = analyser.appendSymbols(sent, &finder.Tape, packet.Start), analyser.appendSymbols(heard, &looped, packet.Start)
		looped.Read(samples, packet.Start-ofdm.Tail)
		addScaled(m.Preamble, 1, simd.Parts(filter.Decimate(nil, samples)[ofdm.Tail/ofdm.Oversampling:][:ofdm.PreambleLength]))
		packets++
	}
	symbols := min(len(sent)/inputs, settings.Training)
	if symbols < LeastSymbols {
		return 0, tooShort(symbols, LeastSymbols, "data symbols in whole packets")
	}
	for i := range m.Preamble {
		m.Preamble[i] /= float32(float64(packets) * m.RMS)
	}
	examples, trainers := newExamples(sent[:symbols*inputs]), make([]*trainer, max(settings.Workers, 1))
	m.Weights = make([][]float32, ofdm.Carriers)
	parallel.For(len(trainers), ofdm.Carriers, func(worker, bin int) {
		if trainers[worker] == nil {
			trainers[worker] = newTrainer(examples)
		}
		var targets []float32
		for symbol := range slices.Chunk(heard[:symbols*inputs], inputs) {
			targets = append(targets, symbol[2*bin], symbol[2*bin+1])
		}
		m.Weights[bin] = trainers[worker].train(targets, channel.NewRandom(settings.Seed, "network "+strconv.Itoa(bin)))
	})
	return symbols, nil
}

// packetShaper rebuilds each packet from what the networks make of its carriers. Other samples pass unchanged.
type packetShaper struct {
	model     *Model
	finder    *ofdm.Finder
	analyser  analyser
	assembler *ofdm.Assembler
	// byInput holds the first layers of all the networks, with a row for each input.
	byInput []float32

	shaped   ofdm.Tape
	released int64
	counts   Counts
	symbols  []float32
	packet   []complex64
}

const allFirstUnits = (ofdm.Carriers*units + simd.AddRowsStep - 1) / simd.AddRowsStep * simd.AddRowsStep

func newPacketShaper(m *Model, format ofdm.Format) *packetShaper {
	preamble := make([]complex64, ofdm.PreambleLength)
	addScaled(simd.Parts(preamble), float32(m.RMS), m.Preamble)
	s := &packetShaper{
		model: m, finder: ofdm.NewFinder(format), analyser: newAnalyser(format, m.RMS),
		assembler: ofdm.NewAssembler(format, preamble, true), byInput: make([]float32, inputs*allFirstUnits),
	}
	for bin, weights := range m.Weights {
		for i, weight := range weights[:firstBiases] {
			s.byInput[i%inputs*allFirstUnits+bin*units+i/inputs] = weight
		}
	}
	return s
}

func (s *packetShaper) Process(sent []complex64) []complex64 {
	s.shaped.Discard(s.released)
	s.shaped.Write(sent)
	s.finder.Write(sent)
	s.shapePackets()
	s.finder.Discard(s.finder.Settled())
	from := s.released
	s.released = max(from, s.finder.Settled()-ofdm.Tail)
	return s.shaped.Slice(from, s.released)
}

func (s *packetShaper) Finish() []complex64 {
	s.finder.Finish()
	s.shapePackets()
	rest := s.shaped.Slice(s.released, s.shaped.End())
	s.released = s.shaped.End()
	s.finder.Restart(s.released)
	return rest
}

func (s *packetShaper) Counts() Counts {
	s.counts.BadSamples = s.shaped.BadSamples
	return s.counts
}

func (s *packetShaper) shapePackets() {
	for packet, ok := s.finder.Next(ofdm.Tail); ok; packet, ok = s.finder.Next(ofdm.Tail) {
		if packet.Cut {
			s.counts.Cut++
			continue
		}
		s.counts.Packets++
		s.symbols = s.analyser.appendSymbols(s.symbols[:0], &s.finder.Tape, packet.Start)
		s.packet = s.assembler.Assemble(s.packet, s.shapeSymbol)
		ofdm.Sanitise(s.packet)
		s.shaped.Overwrite(packet.Start-ofdm.Tail, s.packet)
	}
}

func (s *packetShaper) shapeSymbol(symbol int, bins []complex64) {
	var sums [allFirstUnits]float32
	simd.AddRows(sums[:], s.byInput, s.symbols[symbol*inputs:][:inputs], allFirstUnits)
	scale := float32(s.model.RMS / math.Sqrt(ofdm.Occupied))
	for bin, weights := range s.model.Weights {
		output := activate(weights, layer(sums[bin*units:])).output
		bins[bin] = complex(scale*output[0], scale*output[1])
	}
}
