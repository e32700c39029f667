package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
	"github.com/gr-undertone/undertone/internal/qcsp/sequence"
	"github.com/gr-undertone/undertone/internal/suggest"
)

var sequenceMethods = []string{"best", "lfsr", "genetic", "unbalanced", "sidelnikov"}

var sequenceTool = designTool{
	name: "sequence", short: "Design a spreading sequence, and measure its distances",
	long: `The distances are of its correlations with its q-1 rotations, and smaller is better:
min, mean and l_inf of their size; l1 and l2, the sums of their size and its square, over q.
sum is that of the chips. A table of several leaves out the sequences; --json has them.`,
	example: `  blockrunner design sequence --q 256
  blockrunner design sequence --q 64,128,256,512 --method lfsr,genetic,unbalanced
  blockrunner design sequence --profile n60`,
	making: []blocks.Param{
		{Name: "q", Kind: blocks.Reals, Default: "64", Min: sequence.MinChips, Max: sequence.MaxChips, Unit: "chips", Summary: "length, a power of two; or a list"},
		{Name: "method", Kind: blocks.Text, Default: "best", Choices: sequenceMethods,
			Summary: "one or a list; unbalanced is genetic with any sum, and best is what design profile uses"},
		{Name: "polynomial", Kind: blocks.Reals, Min: 0, Max: 12, Summary: "for lfsr, the exponents of a feedback polynomial, such as 7,3,0; by default the thesis's"},
		{Name: "generations", Kind: blocks.Int, Default: fmt.Sprint(sequence.DefaultGenerations), Min: 0, Max: 1e5, Summary: "effort of genetic and unbalanced"},
		designSeed,
	},
	examining: []blocks.Param{designProfile},
	run:       designSequences,
}

func designSequences(values blocks.Values) (rows []designRow, err error) {
	if values.Has("profile") {
		p, err := profileparam.Load(values)
		if err != nil {
			return nil, err
		}
		return []designRow{describeSpreading(p.Name, p.PN)}, nil
	}
	methods := strings.Fields(strings.ToLower(strings.ReplaceAll(values.Text("method"), ",", " ")))
	for _, method := range methods {
		if !slices.Contains(sequenceMethods, method) {
			return nil, blocks.BadParam("method", "there is no method %.40q%s", method, suggest.Hint(method, sequenceMethods))
		}
	}
	lengths, err := wholeNumbers(values, "q")
	switch {
	case err != nil:
		return nil, err
	case len(lengths) == 0 || len(methods) == 0:
		return nil, wrongCallf("--q and --method each need a value")
	case values.Has("polynomial") && !slices.Contains(methods, "lfsr"):
		return nil, blocks.BadParam("polynomial", "it is for --method lfsr")
	}
	for _, q := range lengths {
		for _, method := range methods {
			name, signs, err := designSpreading(values, q, method)
			if err != nil {
				return nil, wrongCall{err}
			}
			rows = append(rows, describeSpreading(name, signs))
		}
	}
	return rows, nil
}

func wholeNumbers(values blocks.Values, name string) (numbers []int, err error) {
	for _, number := range values.Reals(name) {
		if numbers = append(numbers, int(number)); float64(int(number)) != number {
			return nil, blocks.BadParam(name, "%g is not a whole number", number)
		}
	}
	return numbers, nil
}

func designSpreading(values blocks.Values, q int, method string) (name string, signs []float32, err error) {
	seed := uint64(values.Int("seed"))
	switch method {
	case "lfsr":
		polynomial, err := sequence.Feedback(q)
		if values.Has("polynomial") {
			polynomial, err = wholeNumbers(values, "polynomial")
			polynomial = slices.DeleteFunc(polynomial, func(exponent int) bool { return exponent == 0 })
			slices.SortFunc(polynomial, func(a, b int) int { return cmp.Compare(b, a) })
		}
		if err == nil {
			signs, err = sequence.LFSR(q, polynomial)
		}
		return "lfsr " + polynomial.String(), signs, err
	case "sidelnikov":
		signs, err = sequence.Sidelnikov(q)
	case "best":
		signs, err = sequence.Spreading(q, seed)
	default:
		signs, err = sequence.Genetic(q, sequence.GeneticOptions{Balanced: method == "genetic", Generations: values.Int("generations"), Seed: seed})
	}
	return method, signs, err
}

func describeSpreading(method string, signs []float32) designRow {
	d := sequence.Measure(signs)
	return designRow{
		{"q", len(signs)}, {"method", method}, {"sum", d.Sum}, {"min", d.Least}, {"mean", toDecimals(d.Mean, 2)},
		{"l1", toDecimals(d.L1, 2)}, {"l2", toDecimals(d.L2, 2)}, {"l_inf", d.Greatest}, {"spreading", designSigns(profile.Signs(signs))},
	}
}

var overmodulationTool = designTool{
	name: "overmodulation", short: "Design an over-modulation sequence, and measure its side lobes",
	long: `A side lobe is the largest correlation with the same signs, whole symbols earlier or later:
side_lobe with silence around the frame, periodic_side_lobe between other frames, and
carrier_side_lobe at the worst carrier offset. The search lowers the first and the last.`,
	example: "  blockrunner design overmodulation --n 60\n  blockrunner design overmodulation --profile n120",
	making: []blocks.Param{
		{Name: "n", Kind: blocks.Int, Default: "60", Min: 2, Max: sequence.MaxSymbols, Unit: "symbols", Summary: "length"},
		{Name: "tries", Kind: blocks.Int, Default: fmt.Sprint(sequence.DefaultTries), Min: 1, Max: 1e5, Summary: "searches to choose from"},
		designSeed,
	},
	examining: []blocks.Param{designProfile},
	run: func(values blocks.Values) ([]designRow, error) {
		var err error
		p := new(profile.Profile)
		if values.Has("profile") {
			p, err = profileparam.Load(values)
		} else {
			p.Overmod, err = sequence.Overmodulation(values.Int("n"), values.Int("tries"), uint64(values.Int("seed")))
		}
		if err != nil {
			return nil, err
		}
		lobes := sequence.MeasureSideLobes(p.Overmod)
		return []designRow{{
			{"n", len(p.Overmod)}, {"side_lobe", lobes.Aperiodic}, {"periodic_side_lobe", lobes.Periodic},
			{"carrier_side_lobe", lobes.AnyCarrier}, {"overmodulation", designSigns(profile.Signs(p.Overmod))},
		}}, nil
	},
}
