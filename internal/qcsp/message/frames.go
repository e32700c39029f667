package message

import (
	"errors"
	"math"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/qcsp/accept"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/receive"
	"github.com/gr-undertone/undertone/internal/radiotime"
)

// stamp adds the time of the frame's sample, if the clock knows it.
func stamp(frame blocks.Frame, sample float64, clock *radiotime.Clock) blocks.Frame {
	frame["sample"] = sample
	if time, known := clock.At(sample); known {
		frame[radiotime.TimeTag], frame[radiotime.RateTag] = time.List(), clock.Rate
	}
	return frame
}

// Clock returns the clock that a candidate or a list of hypotheses was stamped with.
func Clock(frame blocks.Frame) *radiotime.Clock {
	clock := &radiotime.Clock{}
	time, isTimed := radiotime.FromValue(frame[radiotime.TimeTag])
	rate, rateErr := frame.Real(radiotime.RateTag)
	sample, sampleErr := frame.Real("sample")
	if isTimed && errors.Join(rateErr, sampleErr) == nil && rate > 0 {
		whole := max(math.Floor(sample), 0)
		clock.Observe(blocks.Tag{Offset: uint64(whole), Key: radiotime.RateTag, Value: rate})
		clock.Observe(blocks.Tag{Offset: uint64(whole), Key: radiotime.TimeTag, Value: time.Add((whole - sample) / rate).List()})
	}
	return clock
}

// CandidateFrame is what the detector sends.
func CandidateFrame(p *profile.Profile, c *receive.Candidate, clock *radiotime.Clock) blocks.Frame {
	var cells []any
	for _, cell := range c.Cells {
		cells = append(cells, map[string]any{"start": cell.Start, "rotation": cell.Rotation, "score": cell.Score})
	}
	best := c.Cells[0]
	return stamp(blocks.Frame{
		"id": c.ID, "profile": p.Name, "sps": c.SamplesPerChip,
		"cfo": best.Rotation / (2 * math.Pi * float64(len(p.PN))), "score": best.Score, "margin": c.Margin, "false_alarm": c.FalseAlarm,
		"samples": slices.Clone(c.Samples), "oversampling": c.Rate, "first_sample": c.FirstSample, "cells": cells, "coherent": c.Coherent,
	}, c.Sample(best.Start), clock)
}

// largestPower is far above the unit power of a candidate's samples, and keeps the kernels in range.
const largestPower = 100

// ReadCandidate is the inverse of CandidateFrame.
func ReadCandidate(p *profile.Profile, frame blocks.Frame) (c receive.Candidate, err error) {
	f := fields{frame, &err}
	f.requireProfile(p)
	c.ID, c.Samples = take(f, blocks.Frame.Int, "id"), take(f, blocks.Frame.Complexes, "samples")
	c.Rate, c.Coherent = int(take(f, blocks.Frame.Int, "oversampling")), frame["coherent"] == true
	c.FirstSample, c.SamplesPerChip, c.Margin = f.real("first_sample"), f.real("sps"), f.real("margin")
	c.FalseAlarm = f.real("false_alarm")
	f.require(c.FalseAlarm > 0, "its false_alarm is not a probability")
	f.require(c.Rate == 1 || c.Rate == 2, "its oversampling is %d, not 1 or 2", c.Rate)
	for _, cell := range f.list("cells") {
		start, rotation := cell.real("start"), cell.real("rotation")
		f.require(math.Abs(start)*float64(c.Rate) <= float64(len(c.Samples)), "a cell starts at chip %g, outside its samples", start)
		f.require(math.Abs(rotation) <= math.Pi*float64(len(p.PN)), "a cell turns by %g radians per symbol", rotation)
		c.Cells = append(c.Cells, detect.Cell{Start: start, Rotation: rotation, Score: cell.real("score")})
	}
	f.require(len(c.Cells) > 0, "it lists no cells")
	for i, sample := range c.Samples {
		if !(real(sample)*real(sample)+imag(sample)*imag(sample) <= largestPower) {
			f.require(false, "its sample %d is %v; the samples must have about unit power", i, sample)
			break
		}
	}
	return c, err
}

// HypothesesFrame is what the synchroniser sends. The list must not be empty.
func HypothesesFrame(p *profile.Profile, c *receive.Candidate, hypotheses []accept.Hypothesis, clock *radiotime.Clock) blocks.Frame {
	var list []any
	for _, h := range hypotheses {
		list = append(list, map[string]any{"sample": h.Sample, "cfo": h.CFO, "snr_db": h.SNRdB, "score": h.Score, "llr": h.LLR})
	}
	return stamp(blocks.Frame{"id": c.ID, "profile": p.Name, "sps": c.SamplesPerChip, "hypotheses": list}, hypotheses[0].Sample, clock)
}

// ReadHypotheses is the inverse of HypothesesFrame.
func ReadHypotheses(p *profile.Profile, frame blocks.Frame) (hypotheses []accept.Hypothesis, samplesPerChip float64, err error) {
	f := fields{frame, &err}
	f.requireProfile(p)
	for _, h := range f.list("hypotheses") {
		hypotheses = append(hypotheses, accept.Hypothesis{
			Sample: h.real("sample"), CFO: h.real("cfo"), SNRdB: h.real("snr_db"), LLR: h.likelihoods(p, false),
		})
	}
	samplesPerChip = f.real("sps")
	return hypotheses, samplesPerChip, err
}

// ReadPlain returns the symbol likelihoods of a frame that holds only "llr".
func ReadPlain(p *profile.Profile, frame blocks.Frame) (llr []float32, err error) {
	llr = fields{frame, &err}.likelihoods(p, true)
	return llr, err
}

func (f fields) likelihoods(p *profile.Profile, orBits bool) []float32 {
	llr, n, field := take(f, blocks.Frame.Floats, blocks.Likelihoods.Data), p.Code.N, p.Code.Field
	for i, value := range llr {
		if !(math.Abs(float64(value)) <= 1e30) {
			f.require(false, "its LLR %d is %g", i, value)
			break
		}
	}
	if orBits && len(llr) == n*field.Bits() {
		return symbolsFromBits(llr, field.Bits())
	}
	f.require(len(llr) == n*field.Size(), "it has %d LLRs, and %s takes %d: %d symbols of %d values", len(llr), p.Name, n*field.Size(), n, field.Size())
	return llr
}

// symbolsFromBits takes log(p0/p1) for each bit of each symbol, top bit first.
func symbolsFromBits(bits []float32, width int) []float32 {
	llr := make([]float32, len(bits)/width<<width)
	for i := range llr {
		for bit, ratio := range bits[i>>width*width:][:width] {
			llr[i] -= ratio * float32(i>>(width-1-bit)&1)
		}
	}
	return llr
}

// PayloadFrame is a decoded frame as users see it.
func PayloadFrame(frame accept.Frame, clock *radiotime.Clock) blocks.Frame {
	fields := blocks.Frame{
		"payload": frame.Payload, "sample": frame.Sample, "snr_db": frame.SNRdB, "cfo": frame.CFO,
		"confidence": math.Round(10*frame.Confidence) / 10, "iterations": frame.Iterations,
	}
	if time, known := clock.At(frame.Sample); known {
		// To the nanosecond, so that it does not depend on the way through the blocks.
		time = radiotime.Time{Seconds: time.Seconds}.Add(math.Round(time.Fraction*1e9) / 1e9)
		fields[radiotime.TimeTag] = time.List()
	}
	return fields
}

// ReceiverCounts names a receiver's counts.
func ReceiverCounts(counts receive.Counts) map[string]int64 {
	return map[string]int64{
		"candidates": counts.Candidates, "frames": counts.Frames, "failed": counts.Failed, "uncovered": counts.Uncovered, "shed": counts.Shed,
	}
}
