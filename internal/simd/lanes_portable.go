package simd

import "math"

func (r *Rotor) turn(value *ComplexRow) {
	for lane := range Lanes {
		re, im, phaseRe, phaseIm := value.Re[lane], value.Im[lane], r.Phase.Re[lane], r.Phase.Im[lane]
		value.Re[lane], value.Im[lane] = re*phaseRe-im*phaseIm, re*phaseIm+im*phaseRe
		r.Phase.Re[lane] = phaseRe*r.Step.Re[lane] - phaseIm*r.Step.Im[lane]
		r.Phase.Im[lane] = phaseRe*r.Step.Im[lane] + phaseIm*r.Step.Re[lane]
	}
}

func spreadPortable(dst []ComplexRow, src []complex64, stride int, taps []Row, rotor *Rotor) {
	for n := range dst {
		sum := &dst[n]
		*sum = ComplexRow{}
		for t, sample := range src[n*stride:][:len(taps)] {
			for lane, tap := range &taps[t] {
				sum.Re[lane] += tap * real(sample)
				sum.Im[lane] += tap * imag(sample)
			}
		}
		rotor.turn(sum)
	}
}

func gatherPortable(dst []ComplexRow, src Planar, starts []int32, stride int, taps []float32, rotor *Rotor) {
	for n := range dst {
		sum := &dst[n]
		*sum = ComplexRow{}
		for t, start := range starts[n*stride:][:len(taps)] {
			re, im := (*Row)(src.Re[start:]), (*Row)(src.Im[start:])
			for lane := range Lanes {
				sum.Re[lane] += taps[t] * re[lane]
				sum.Im[lane] += taps[t] * im[lane]
			}
		}
		rotor.turn(sum)
	}
}

// stepPatterns returns the table offset of each sum for the next step, and counts that step.
func (s *slider) stepPatterns() []uint32 {
	patterns := s.patterns[patternLead+s.position:][:s.q]
	s.Rewind(-SlideStep)
	return patterns
}

func (s *Slider) slidePortable(enter, leave []ComplexRow, out []Summary) {
	for step := range len(enter) / SlideStep {
		s.tabulate(enter[step*SlideStep:], leave[step*SlideStep:])
		for shift, offset := range s.stepPatterns() {
			sum, change := &s.Sums[shift], &s.table[offset/complexRowBytes]
			for lane := range Lanes {
				sum.Re[lane] += change.Re[lane]
				sum.Im[lane] += change.Im[lane]
			}
		}
		if out != nil {
			softPortable(&out[step], s.Sums)
		}
	}
}

func (s *PeakSlider) slidePortable(enter, leave []ComplexRow, out []Summary) {
	pack := func(chip *ComplexRow, lane int) int32 {
		return int32(math.RoundToEven(float64(chip.Im[lane])))<<16 + int32(math.RoundToEven(float64(chip.Re[lane])))
	}
	for step := range len(enter) / SlideStep {
		patterns := s.stepPatterns()
		for lane := range Lanes {
			var table [1 << SlideStep]int32
			for chip := range SlideStep {
				change := pack(&enter[step*SlideStep+chip], lane) - pack(&leave[step*SlideStep+chip], lane)
				for signs := range 1 << chip {
					table[signs], table[signs|1<<chip] = table[signs]+change, table[signs]-change
				}
			}
			var largest uint32
			for shift, offset := range patterns {
				s.sums[shift][lane] += table[offset/complexRowBytes]
				re, im := int32(int16(s.sums[shift][lane])), s.sums[shift][lane]>>16
				largest = max(largest, uint32(re*re+im*im))
			}
			out[step].Score[lane] = roundScore(float32(math.Sqrt(float64(largest)) / PeakUnit))
		}
	}
}

func (s *Slider) tabulate(enter, leave []ComplexRow) {
	s.table[0] = ComplexRow{}
	for chip := range SlideStep {
		for signs := range 1 << chip {
			plus, minus := &s.table[signs], &s.table[signs|1<<chip]
			for lane := range Lanes {
				re, im := enter[chip].Re[lane]-leave[chip].Re[lane], enter[chip].Im[lane]-leave[chip].Im[lane]
				minus.Re[lane], minus.Im[lane] = plus.Re[lane]-re, plus.Im[lane]-im
				plus.Re[lane], plus.Im[lane] = plus.Re[lane]+re, plus.Im[lane]+im
			}
		}
	}
}

func limit(value, low, high float32) float32 {
	if !(value < high) {
		return high
	}
	return max(value, low)
}

func roundScore(score float32) float32 {
	return float32(math.RoundToEven(float64(limit(score, 0, maxScore))*256) / 256)
}

func softPortable(out *Summary, sums []ComplexRow) {
	var total Row
	var mean ComplexRow
	for i := range sums {
		sum := &sums[i]
		for lane := range Lanes {
			re, im := sum.Re[lane], sum.Im[lane]
			weight := powerOfTwo(limit(weightBias+re*re+im*im, 0, float32(math.Float32bits(maxWeight))))
			total[lane] += weight
			mean.Re[lane] += weight * re
			mean.Im[lane] += weight * im
		}
	}
	for lane, weight := range total {
		re, im := limit(mean.Re[lane]/weight, -maxPhasor, maxPhasor), limit(mean.Im[lane]/weight, -maxPhasor, maxPhasor)
		score := (float32(int32(math.Float32bits(weight))) - weightBias) / Doubling
		out.Score[lane] = roundScore(limit(score, 0, softKnee) + softSlope*max((re*re+im*im)/Doubling-softKnee, 0))
		out.Phasor.Re[lane], out.Phasor.Im[lane] = re, im
	}
}

func accumulatePortable(totals []Row, enter, leave []Summary, largest *Row) {
	for i := range totals {
		for lane := range Lanes {
			totals[i][lane] += enter[i].Score[lane] - leave[i].Score[lane]
			if i == 0 || totals[i][lane] > largest[lane] {
				largest[lane] = totals[i][lane]
			}
		}
	}
}

func spectrumPortable(power *[2][SpectrumWidth]float32, twiddles []Twiddles, ring []Summary, first, stride, lane int) (largest float32) {
	var reCos, reSin, imCos, imSin [SpectrumWidth]float32
	for k := range twiddles {
		phasor, twiddle := &ring[(first+k*stride)%len(ring)].Phasor, &twiddles[k]
		re, im := phasor.Re[lane], phasor.Im[lane]
		for f := range SpectrumWidth {
			reCos[f] += re * twiddle.Cos[f]
			reSin[f] += re * twiddle.Sin[f]
			imCos[f] += im * twiddle.Cos[f]
			imSin[f] += im * twiddle.Sin[f]
		}
	}
	for f := range SpectrumWidth {
		for mirror, sign := range [2]float32{1, -1} {
			re, im := reCos[f]+sign*imSin[f], imCos[f]-sign*reSin[f]
			power[mirror][f] = re*re + im*im
			largest = max(largest, power[mirror][f])
		}
	}
	return largest
}

func (p *Posterior) weighPortable(sums []ComplexRow, axis *ComplexRow) {
	for lane := range Lanes {
		largest := float32(-math.MaxFloat32)
		for i := range sums {
			if x := sums[i].Re[lane]*axis.Re[lane] + sums[i].Im[lane]*axis.Im[lane]; x > largest {
				largest = x
			}
		}
		var total, meanRe, meanIm float32
		for i := range sums {
			re, im := sums[i].Re[lane], sums[i].Im[lane]
			weight := powerOfTwo(max(127*Doubling-largest+re*axis.Re[lane]+im*axis.Im[lane], 64*Doubling))
			total, meanRe, meanIm = total+weight, meanRe+weight*re, meanIm+weight*im
		}
		p.Largest[lane], p.Weight[lane] = largest, total
		p.Mean.Re[lane], p.Mean.Im[lane] = meanRe/total, meanIm/total
	}
}
