package design

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/parallel"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/airtest"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/qcsp/receive"
)

// These bound the frames in one capture, and so the memory of each core.
const sceneSamples, longestMeasured = 1 << 21, 1 << 23

// Measure finds the sensitivity of the real receiver, starting from a guess, and ends at that many lost
// frames. Timing, phase and carrier are random. After each round, it tells progress how many samples that had.
func (l Link) Measure(guessDB float64, lost int, progress func(samples int)) (Threshold, error) {
	frameSamples := float64(l.Profile.FrameChips()) * l.SamplesPerChip
	if frameSamples > longestMeasured {
		return Threshold{}, fmt.Errorf("a frame has %.0f samples, and the limit for measuring is %d; use fewer samples per chip", frameSamples, longestMeasured)
	}
	perScene := max(int(sceneSamples/frameSamples), 1)
	send := func(number int, snrDB float64, frames int) (round, error) {
		count := (frames + perScene - 1) / perScene
		scenes, failures := make([]round, count), make([]error, count)
		parallel.For(runtime.GOMAXPROCS(0), count, func(_, job int) {
			seed := channel.NewRandom(l.Seed, fmt.Sprint("scene", number, job)).Uint64()
			scenes[job], failures[job] = l.send(slices.Repeat([]float64{snrDB}, (frames+job)/count), seed)
		})
		total := round{snrDB: snrDB, frames: frames}
		for _, scene := range scenes {
			total.lost, total.wrong = total.lost+scene.lost, total.wrong+scene.wrong
		}
		progress(frames * int(frameSamples))
		return total, errors.Join(failures...)
	}
	return search{l.ErrorRate, l.slope(l.ErrorRate), lost, send}.run(guessDB)
}

// send passes frames at those SNRs through the receiver.
func (l Link) send(snrsDB []float64, seed uint64) (result round, err error) {
	p := l.Profile
	config := receive.DefaultConfig(p, l.SamplesPerChip)
	config.Subtract = false // it finds nothing under frames that do not overlap, and takes as long as all the rest
	receiver, err := receive.New(config)
	if err != nil {
		return round{}, err
	}
	samples, sent := airtest.Scene{
		Profile: p, SamplesPerChip: l.SamplesPerChip, SNRdB: snrsDB, Gap: 0.5, Edge: 0.5,
		MaxRotation: 2 * math.Pi * float64(len(p.PN)) * detect.DefaultMaxCFO, Seed: seed,
	}.Capture()
	var received []accept.Frame
	for batch := range slices.Chunk(samples, config.BatchSize()) {
		received = append(received, receiver.Write(batch)...)
	}
	result.frames, result.lost = len(sent), len(sent)
	for _, frame := range append(received, receiver.Finish()...) {
		// Short payloads repeat, so the place must match too.
		if slices.ContainsFunc(sent, func(truth accept.Frame) bool {
			return math.Abs(truth.Sample-frame.Sample) < float64(len(p.PN))*l.SamplesPerChip && bytes.Equal(truth.Payload, frame.Payload)
		}) {
			result.lost--
		} else {
			result.wrong++
		}
	}
	return result, nil
}
