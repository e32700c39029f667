package ofdm

import (
	"github.com/gr-undertone/undertone/internal/simd"
)

// Assembler builds packets from the values of their carriers.
type Assembler struct {
	format Format
	filter *HalfBand
	fft    *simd.BatchFFT
	base   []complex64
}

// NewAssembler prepares for packets with that preamble, in base samples.
func NewAssembler(format Format, preamble []complex64, sharp bool) *Assembler {
	a := &Assembler{format: format, filter: NewHalfBand(sharp), fft: simd.NewBatchFFT(Carriers)}
	a.base = make([]complex64, format.Length()+2*Tail/Oversampling)
	copy(a.base[Tail/Oversampling:], preamble)
	return a
}

// Assemble returns a packet with a [Tail] at each end, in dst's memory if it
// fits. It calls fill for each data symbol in turn, with the bins cleared.
func (a *Assembler) Assemble(dst []complex64, fill func(symbol int, bins []complex64)) []complex64 {
	bins := make([]complex64, Carriers)
	for first := 0; first < a.format.Symbols; first += simd.BatchLanes {
		lanes := min(simd.BatchLanes, a.format.Symbols-first)
		for lane := range simd.BatchLanes {
			if clear(bins); lane < lanes {
				fill(first+lane, bins)
			}
			a.fft.SetSpectrum(lane, bins)
		}
		a.fft.Inverse()
		for lane := range lanes {
			symbol := a.base[Tail/Oversampling+a.format.SymbolStart(first+lane):][:SymbolLength]
			a.fft.Samples(symbol[Prefix:], lane, 0)
			copy(symbol, symbol[Carriers:])
		}
	}
	return a.filter.Interpolate(dst, a.base)
}

// Modulator makes packets of unit mean power.
type Modulator struct {
	assembler     *Assembler
	constellation Constellation
	packet        []complex64
}

// NewModulator returns a modulator. CPNR extends the long training and sharpens the filter.
func NewModulator(format Format, c Constellation, cpnr bool) *Modulator {
	return &Modulator{assembler: NewAssembler(format, Preamble(cpnr), cpnr), constellation: c}
}

// Modulate takes a label for each data carrier. It returns the format's Lead,
// the packet and a [Tail], in dst's memory if they fit.
func (m *Modulator) Modulate(dst []complex64, labels []uint8) []complex64 {
	scaled := func(value complex64) complex64 {
		return complex(real(value)*float32(unitPower), imag(value)*float32(unitPower))
	}
	m.packet = m.assembler.Assemble(m.packet, func(symbol int, bins []complex64) {
		for i, label := range labels[symbol*DataCarriers:][:DataCarriers] {
			bins[Bin(DataCarrierList[i])] = scaled(m.constellation.Points[label])
		}
		for i, carrier := range PilotCarriers {
			bins[Bin(carrier)] = scaled(Pilot(symbol, i))
		}
	})
	dst = Resize(dst, m.assembler.format.Lead()-Tail)
	clear(dst)
	return append(dst, m.packet...)
}
