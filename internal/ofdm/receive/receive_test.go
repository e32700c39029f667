package receive

import (
	"math"
	"slices"
	"testing"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/ofdm"
	"github.com/gr-undertone/undertone/internal/ofdm/ofdmtest"
)

func receiveAll(format ofdm.Format, samples []complex64) (packets []Packet) {
	r := New(format, ofdm.NewConstellation("16qam"), func(packet Packet) {
		packet.Labels = slices.Clone(packet.Labels)
		packets = append(packets, packet)
	})
	r.Write(samples)
	r.Finish()
	return packets
}

// White noise over 128 bins leaves an SNR that is 128/52 times as high on a carrier.
func TestEVMIsThatOfTheNoiseUnderEachImpairment(t *testing.T) {
	format := ofdm.Format{Symbols: 1500, Stagger: ofdm.First}
	sent := ofdmtest.Packets(1, format, true, 1)
	want := receiveAll(format, sent)[0]
	if want.EVM > 0.01 {
		t.Errorf("without noise, the EVM is %g", want.EVM)
	}
	for name, config := range map[string]channel.Config{
		"noise alone": {},
		"carrier":     {Tuning: channel.Tuning{Frequency: -0.011}, Phase: 2, Delay: 100.5},
		"drift":       {Drift: 2e-10},
		"fast clock":  {ClockPPM: 60},
		"slow clock":  {ClockPPM: -60, Delay: 50},
		"weak":        {ReceiverGainDB: -140},
		"strong":      {ReceiverGainDB: 140},
	} {
		config.NoiseVariance = channel.Power(-20)
		got := receiveAll(format, ofdmtest.Through(sent, config))
		if len(got) != 1 {
			t.Fatalf("%s: %d packets", name, len(got))
		}
		if excess := 20 * math.Log10(got[0].EVM/math.Sqrt(0.01*52/128)); math.Abs(excess) > 0.3 || !slices.Equal(got[0].Labels, want.Labels) {
			t.Errorf("%s: the EVM is %.2f dB from theory, or a label is wrong", name, excess)
		}
	}
}

func TestTheOtherNodesPreambleIsNoPacket(t *testing.T) {
	first, second := ofdm.Format{Symbols: 30, Stagger: ofdm.First}, ofdm.Format{Symbols: 30, Stagger: ofdm.Second}
	for far, own := range map[ofdm.Format]ofdm.Format{first: second, second: first} {
		heard := ofdmtest.Echo(ofdmtest.Packets(1, far, true, 2), 40, 30)
		for n, sample := range ofdmtest.Packets(2, own, true, 2) {
			heard[n] += 3 * sample
		}
		got := receiveAll(far, heard)
		if len(got) != 2 || got[1].Start != int64(ofdmtest.Period(far)+far.Lead()+40) || got[1].EVM > 0.13 {
			t.Errorf("%s: %d packets", far.Stagger, len(got))
		}
	}
}

func BenchmarkReceiver(b *testing.B) {
	format := ofdm.Format{Symbols: 100}
	heard := ofdmtest.Echo(ofdmtest.Packets(1, format, true, 8), 10, 25)
	ofdmtest.Stream(b, len(heard), func(*testing.B) func() {
		r := New(format, ofdm.NewConstellation("16qam"), func(Packet) {})
		return func() { r.Write(heard) }
	})
}
