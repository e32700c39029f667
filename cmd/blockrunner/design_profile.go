package main

import (
	"fmt"
	"maps"
	"math"
	"os"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/progress"
	"github.com/gr-undertone/undertone/internal/qcsp/design"
	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
)

var profileTool = designTool{
	name: "profile", short: "Turn a payload size and a rate into a profile file, and predict its sensitivity",
	long: `sensitivity_db is the SNR per chip at which the receiver, with its default settings, loses
the share of frames that --error-rate gives. detection_db and decoding_db are the same for
each half of the receiver alone: the higher one is the limit. bound_db is the normal
approximation, and eb_n0_db is the sensitivity per bit of payload.`,
	example: `  blockrunner design profile --payload-bytes 20 --rate 1/3 --out sensor.yaml
  blockrunner design profile --payload-bytes 15 --rate 1/2 --q 256 --crc crc-16 --out far.yaml
  blockrunner design profile --profile n60 --sps 2 --measure`,
	making: []blocks.Param{
		{Name: "payload-bytes", Kind: blocks.Int, Min: 1, Max: 1000, Summary: "what a frame carries"},
		{Name: "rate", Kind: blocks.Text, Default: "1/3", Summary: "of the code, as a fraction or a decimal; lower is longer and more sensitive"},
		designFieldSize,
		{Name: "crc", Kind: blocks.Choice, Default: design.AutoCRC, Choices: append([]string{design.AutoCRC, design.NoCRC}, slices.Sorted(maps.Keys(crc.Standard))...),
			Summary: "a check on the payload; auto is crc-16 where the code has under 80 check bits, and else none"},
		{Name: "out", Kind: blocks.Path, Summary: "the profile file to write; with -, the report goes to standard error"},
	},
	examining: []blocks.Param{designProfile},
	others: []blocks.Param{
		{Name: "sps", Kind: blocks.Real, Default: "8", Min: 1, Max: frontend.MaxSamplesPerChip, Unit: "samples per chip",
			Summary: "of the receiver; the prediction is the same for any from 2 up"},
		{Name: "error-rate", Kind: blocks.Real, Default: "0.01", Min: 1e-4, Max: 0.1, Summary: "share of frames lost at the sensitivity"},
		{Name: "measure", Kind: blocks.Bool, Default: "false", Summary: "also run the real receiver, on about 50 / error-rate frames, and report the difference"},
		designSeed,
	},
	run: runProfileTool,
}

func runProfileTool(values blocks.Values) ([]designRow, error) {
	link := design.Link{SamplesPerChip: values.Real("sps"), ErrorRate: values.Real("error-rate"), Seed: uint64(values.Int("seed"))}
	err := frontend.Config{SamplesPerChip: link.SamplesPerChip}.Check()
	if err != nil {
		return nil, &blocks.ParamError{Param: "sps", Err: err}
	}
	if link.Profile, err = makeProfile(values); err != nil {
		return nil, err
	}
	p := link.Profile
	prediction, err := link.Predict()
	if err != nil {
		return nil, err
	}
	row := slices.Concat(designRow{{"payload_bytes", p.PayloadBytes()}, {"crc_bits", p.CRC.Width}, {"chips", p.FrameChips()}}, describeCode(p.Code), designRow{
		{"error_rate", link.ErrorRate}, {"sensitivity_db", toDecimals(prediction.Sensitivity, 2)},
		{"detection_db", toDecimals(prediction.Detection, 2)}, {"decoding_db", toDecimals(prediction.Decoding, 2)}, {"bound_db", toDecimals(prediction.Bound, 2)},
		{"eb_n0_db", toDecimals(prediction.Sensitivity+10*math.Log10(float64(p.FrameChips())/float64(p.PayloadBits())), 2)},
	})
	if !values.Has("profile") {
		header := fmt.Appendf(nil, "# %d bytes in %d chips. Predicted to lose %g of its frames at %.1f dB per chip.\n"+
			"# blockrunner design profile --payload-bytes %[1]d --rate %[5]d/%d --q %d --crc %s --seed %d\n",
			p.PayloadBytes(), p.FrameChips(), link.ErrorRate, prediction.Sensitivity, p.Code.K, p.Code.N, len(p.PN), crcChoice(p.CRC), link.Seed)
		if err := saveDesign(values, append(header, p.Format()...)); err != nil {
			return nil, err
		}
		if !values.Has("out") {
			fmt.Fprintln(os.Stderr, "blockrunner design profile: add --out FILE to keep this profile")
		}
	}
	if !values.Bool("measure") {
		return []designRow{row}, nil
	}
	measured, err := measureProfile(link, prediction.Sensitivity)
	return []designRow{append(row, measured...)}, err
}

// crcChoice names a designed profile's check, which is the standard one of its width.
func crcChoice(check crc.CRC) string {
	if check.Width == 0 {
		return design.NoCRC
	}
	return fmt.Sprint("crc-", check.Width)
}

func makeProfile(values blocks.Values) (*profile.Profile, error) {
	if values.Has("profile") {
		return profileparam.Load(values)
	}
	if !values.Has("payload-bytes") {
		return nil, wrongCallf("give --payload-bytes, or --profile for one that exists")
	}
	if path := values.Text("out"); slices.Contains(profile.Names(), path) {
		return nil, blocks.BadParam("out", "--profile %s would mean the built-in profile; call the file %[1]s.yaml", path)
	}
	rate, err := codeRate(values)
	if err != nil {
		return nil, err
	}
	p, err := design.Profile(design.Request{
		PayloadBytes: values.Int("payload-bytes"), Rate: rate, FieldSize: values.Int("q"), CRC: values.Text("crc"), Seed: uint64(values.Int("seed")),
	})
	if err != nil {
		return nil, wrongCall{err}
	}
	return p, nil
}

// measuredLosses fixes a sensitivity to about 0.1 dB.
const measuredLosses = 40

func measureProfile(link design.Link, predictedDB float64) (designRow, error) {
	bar := progress.New("measuring", -1)
	defer bar.Clear()
	found, err := link.Measure(predictedDB, measuredLosses, bar.Add)
	return designRow{
		{"measured_db", toDecimals(found.SNRdB, 2)}, {"measured_margin_db", toDecimals(found.MarginDB, 2)},
		{"difference_db", toDecimals(found.SNRdB-predictedDB, 2)}, {"frames", found.Frames}, {"lost", found.Lost}, {"wrong", found.Wrong},
	}, err
}
