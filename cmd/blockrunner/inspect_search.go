package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/logline"
	"github.com/gr-undertone/undertone/internal/progress"
	"github.com/gr-undertone/undertone/internal/qcsp/detect"
	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
	"github.com/gr-undertone/undertone/internal/qcsp/profile"
	"github.com/gr-undertone/undertone/internal/qcsp/profileparam"
	"github.com/gr-undertone/undertone/internal/qcsp/scout"
	"github.com/gr-undertone/undertone/internal/survey"
)

// searchedSamples is how many samples a search holds in memory, for each format that it tries.
const searchedSamples = 1 << 23

var searchParams = []blocks.Param{
	{Name: "search", Kind: blocks.Bool, Summary: "look for settings that decode QCSP frames, and print the command"},
	{Name: "time-limit", Kind: blocks.Real, Default: "30", Min: 0.01, Max: 1e6, Unit: "s", Summary: "give the search up after this long"},
	{Name: "from", Kind: blocks.Int, Default: "0", Min: 0, Max: 1e15, Unit: "samples", Summary: fmt.Sprintf("search the %d samples from this one on", searchedSamples)},
	{Name: "profile", Kind: blocks.Text, Choices: profile.Names(), Summary: "a profile, or a profile file, to search before the built-in ones"},
	{Name: "sps", Kind: blocks.Real, Min: 1, Max: frontend.MaxSamplesPerChip, Unit: "samples per chip", Summary: "a value to search first"},
	{Name: "offset", Kind: blocks.Real, Min: -1e12, Max: 1e12, Unit: "Hz", Summary: "an offset to search first; in cycles per sample if the sample rate is unknown"},
}

// settingSearch is the search of an inspection. A nil one does nothing.
type settingSearch struct {
	*inspection
	// names holds each profile as a command names it.
	names    []string
	profiles []*profile.Profile
}

// searchOutcome has an empty Command where nothing worked.
type searchOutcome struct {
	Command string  `json:"command,omitempty"`
	Profile string  `json:"profile,omitempty"`
	Format  string  `json:"format,omitempty"`
	SPS     float64 `json:"sps,omitempty"`
	Offset  float64 `json:"offset"`
	MaxCFO  float64 `json:"max_cfo,omitempty"`
	Frames  int     `json:"frames"`
	Tried   int     `json:"tried"`
	Planned int     `json:"planned"`
	Summary string  `json:"summary"`
}

func newSettingSearch(in *inspection) (*settingSearch, error) {
	if !in.values.Bool("search") {
		return nil, nil
	}
	if sps := in.values.Real("sps"); sps != 0 {
		if err := (frontend.Config{SamplesPerChip: sps}).Check(); err != nil {
			return nil, &blocks.ParamError{Param: "sps", Err: err}
		}
	}
	s := &settingSearch{inspection: in}
	for _, name := range append([]string{in.values.Text("profile")}, profile.Names()...) {
		if name == "" || slices.Contains(s.names, name) {
			continue
		}
		p, err := profileparam.Load(blocks.Values{"profile": name})
		if err != nil {
			return nil, err
		}
		s.names, s.profiles = append(s.names, name), append(s.profiles, p)
	}
	return s, nil
}

func (s *settingSearch) newSurvey() *survey.Survey {
	if s == nil {
		return &survey.Survey{}
	}
	return &survey.Survey{Keep: searchedSamples, From: int64(s.values.Int("from"))}
}

// readings returns the samples in each format that they may have, and the flag that each takes.
func (s *settingSearch) readings() (readings [][]complex64, formats []string) {
	readings, formats = [][]complex64{s.survey.Kept}, []string{s.values.Text("format")}
	evidence := s.report.Evidence
	other, mislabelled := evidence.OtherFormat()
	if !mislabelled {
		other = evidence.Format.Complex()
	}
	if other == evidence.Format || s.report.Traffic != nil || capture.IsPipe(s.source) {
		return readings, formats
	}
	again := s.newSurvey()
	if _, err := s.read(again, other.Name); err != nil {
		return readings, formats // its header allows no other format
	}
	if readings, formats = append(readings, again.Kept), append(formats, other.Short()); mislabelled {
		slices.Reverse(readings)
		slices.Reverse(formats)
	}
	return readings, formats
}

func (s *settingSearch) run() *searchOutcome {
	if s == nil {
		return nil
	}
	readings, formats := s.readings()
	config := scout.Config{
		Readings: readings, Profiles: s.profiles, Workers: runtime.GOMAXPROCS(0),
		Rate: s.report.Rate, SamplesPerChip: s.values.Real("sps"), Offset: math.Remainder(s.values.Real("offset")/cmp.Or(s.report.Rate, 1), 1),
	}
	bar, counting := progress.New("search", -1), new(sync.Mutex)
	config.Tried = func() { counting.Lock(); defer counting.Unlock(); bar.Add(1) }
	defer bar.Clear()
	ctx, cancel := context.WithTimeout(context.Background(), s.duration("time-limit"))
	defer cancel()
	go func() {
		select {
		case <-s.stop:
			cancel()
		case <-ctx.Done():
		}
	}()
	result := scout.Search(ctx, config)
	outcome := &searchOutcome{Tried: result.Tried, Planned: result.Planned, Frames: len(result.Frames)}
	switch {
	case outcome.Frames > 0:
		s.describe(outcome, result, formats[result.Reading])
	case outcome.Planned == 0:
		outcome.Summary = "there are too few samples for any frame"
	case outcome.Tried < outcome.Planned:
		outcome.Summary = fmt.Sprintf("no frame in the likeliest %d of %d trials; raise --time-limit, or give --profile, --sps or --offset", outcome.Tried, outcome.Planned)
	default:
		outcome.Summary = fmt.Sprintf("no frame in all %d trials; for a waveform of your own give --profile, and for an unusual rate --sps", outcome.Tried)
	}
	if outcome.Frames == 0 && len(readings[0]) == searchedSamples {
		outcome.Summary += fmt.Sprintf("; only %d samples were searched, and --from moves them", searchedSamples)
	}
	return outcome
}

func (s *settingSearch) describe(outcome *searchOutcome, result scout.Result, format string) {
	outcome.Profile, outcome.Format = s.names[slices.Index(s.profiles, result.Profile)], format
	outcome.SPS, outcome.MaxCFO, outcome.Offset = result.SamplesPerChip, result.MaxCFO, result.Offset*cmp.Or(s.report.Rate, 1)
	outcome.Summary = fmt.Sprintf("%d frame(s) decode in the part that was tried, the first at %.1f dB", outcome.Frames, result.Frames[0].SNRdB)
	if result.Offset != 0 && result.Offset*s.values.Real("offset") < 0 {
		outcome.Summary += "; the signal is on the other side of the centre, as when I and Q are swapped"
	}
	words := []string{"blockrunner", "decode", shellPath(s.source)}
	if s.report.Traffic != nil {
		words = []string{"blockrunner", "qcsp-rx", "--in", shellWord(s.source), "--out", "-"}
	}
	flag := func(name string, wanted bool, value string) {
		if wanted {
			words = append(words, "--"+name, shellWord(value))
		}
	}
	number := func(value float64) string { return fmt.Sprintf("%.10g", value) }
	flag("key", s.report.Traffic != nil && s.values.Has("key"), s.values.Text("key"))
	flag("format", format != "", format)
	flag("profile", true, outcome.Profile)
	flag("sps", true, number(outcome.SPS))
	// A receiver that joins a stream late has missed its rate tag.
	flag("rate", outcome.Offset != 0 && s.report.Rate > 0 && (s.values.Has("rate") || s.report.Traffic != nil), number(s.report.Rate))
	flag("offset", outcome.Offset != 0, number(outcome.Offset))
	flag("max-cfo", outcome.MaxCFO != detect.DefaultMaxCFO, number(outcome.MaxCFO))
	outcome.Command = strings.Join(words, " ")
}

func (o *searchOutcome) text() string {
	text := fmt.Sprintf("%-11s%s\n", "search", o.Summary)
	if o.Command != "" {
		text += logline.Printable(o.Command) + "\n"
	}
	return text
}
