package survey

import (
	"fmt"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/chart"
	"github.com/gr-undertone/undertone/internal/linalg"
	"github.com/gr-undertone/undertone/internal/logline"
)

// Survey takes in samples, and keeps a stretch of them for a search.
type Survey struct {
	// Keep is how many samples to keep, from the first at or after From that is not zero.
	Keep int
	From int64
	Kept []complex64

	levels   Levels
	spectrum Spectrum
}

// Add takes more samples.
func (s *Survey) Add(samples []complex64) {
	fresh := samples[min(max(s.From-s.levels.Samples, 0), int64(len(samples))):]
	for s.Keep > 0 && len(s.Kept) == 0 && len(fresh) > 0 && fresh[0] == 0 {
		fresh = fresh[1:]
	}
	s.Kept = append(s.Kept, fresh[:min(len(fresh), s.Keep-len(s.Kept))]...)
	s.levels.Add(samples)
	s.spectrum.Add(samples)
}

// Report is what `inspect` prints. Levels are in dB relative to a power of 1, which is full scale.
type Report struct {
	Source     string     `json:"source"`
	Container  string     `json:"container"`
	Compressed bool       `json:"gzip"`
	Format     string     `json:"format"`
	Channels   int        `json:"channels"`
	Samples    int64      `json:"samples"`
	Rate       float64    `json:"rate,omitempty"`
	Frequency  float64    `json:"frequency,omitempty"`
	LevelDB    float64    `json:"level_db"`
	PeakDB     float64    `json:"peak_db"`
	DC         [2]float64 `json:"dc"`
	DCdB       float64    `json:"dc_db"`
	Clipped    float64    `json:"clipped"`
	Zeros      int64      `json:"zeros"`
	SpectrumDB []float64  `json:"spectrum_db,omitempty"`
	Traffic    *Traffic   `json:"stream,omitempty"`
	Warnings   []string   `json:"warnings,omitempty"`
	Causes     []string   `json:"causes,omitempty"`

	Evidence Evidence `json:"-"`
	// misread keeps the levels of a wrong format, which mean nothing, out of the text.
	misread bool
}

// Report ends the survey. The excerpt is some of the samples as they were stored.
func (s *Survey) Report(source string, d capture.Description, excerpt []byte) *Report {
	levels, dc := &s.levels, s.levels.DC()
	r := &Report{
		Source: source, Container: d.Container, Compressed: d.Compressed, Format: d.Format.Name, Channels: d.Channels,
		Samples: levels.Samples, Rate: d.Rate, Frequency: d.Frequency,
		LevelDB: Decibels(levels.Power()), PeakDB: Decibels(levels.Peak() * levels.Peak()),
		DC: [2]float64{real(dc), imag(dc)}, DCdB: Decibels(linalg.Power(dc)),
		Clipped: levels.Clipped(d.Format.Step()), Zeros: levels.Zeros, SpectrumDB: s.spectrum.Finish(),
		Evidence: Evidence{Description: d, Levels: levels, Samples: levels.Samples, Excerpt: excerpt},
	}
	_, r.misread = r.Evidence.OtherFormat()
	if r.Causes = r.Evidence.Causes(); levels.NotFinite > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%d sample(s) are NaN or infinite", levels.NotFinite))
	}
	return r
}

// rowWriter adds a line to a table of names and values.
type rowWriter func(name, format string, args ...any)

// Text returns the report for a terminal, without its warnings.
func (r *Report) Text() string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 11, 0, 1, ' ', 0)
	row := func(name, format string, args ...any) {
		fmt.Fprintf(table, "%s\t%s\n", name, strings.ReplaceAll(logline.Printable(fmt.Sprintf(format, args...)), "\t", " "))
	}
	row("source", "%s", r.Source)
	if r.Traffic != nil {
		r.Traffic.describe(row)
	}
	if r.Format != "" {
		r.describeSamples(row)
	}
	for _, cause := range r.Causes {
		row("problem", "%s", cause)
	}
	if table.Flush(); r.SpectrumDB != nil && r.Zeros < r.Samples && !r.misread {
		text.WriteString("spectrum\n" + SpectrumText(r.SpectrumDB, r.Rate))
	}
	return text.String()
}

func (r *Report) describeSamples(row rowWriter) {
	kind := r.Container
	if r.Compressed {
		kind += " in gzip"
	}
	row("format", "%s, %s, %d channel(s)", r.Format, kind, r.Channels)
	if r.Rate > 0 {
		row("length", "%d samples, %.6g s", r.Samples, float64(r.Samples)/r.Rate)
		row("rate", "%s", WithUnit(r.Rate, "S/s"))
	} else {
		row("length", "%d samples", r.Samples)
		row("rate", "not stated")
	}
	if r.Frequency != 0 {
		row("frequency", "%s", WithUnit(r.Frequency, "Hz"))
	}
	if r.misread {
		return
	}
	if r.Evidence.Levels.Power() > 0 {
		row("level", "%.1f dBFS; I or Q peaks at %.1f dBFS", r.LevelDB, r.PeakDB)
		row("DC", "%.3g%+.3gj, %.1f dB relative to the level", r.DC[0], r.DC[1], math.Max(r.DCdB-r.LevelDB, -200))
		row("clipping", "%.3g%% of the values", 100*r.Clipped)
	}
	if r.Zeros > r.Samples/100 {
		row("zeros", "%.3g%% of the samples", 100*float64(r.Zeros)/float64(r.Samples))
	}
}

// Figure draws the spectrum.
func (r *Report) Figure() *chart.Figure {
	curve, span, label := chart.Curve{Y: r.SpectrumDB}, 1.0, "Frequency (cycles per sample)"
	if r.Rate > 0 {
		span, label = r.Rate/1e3, "Frequency from the centre (kHz)"
	}
	for bin := range r.SpectrumDB {
		curve.X = append(curve.X, span*float64(bin-Bins/2)/Bins)
	}
	return &chart.Figure{Panels: []chart.Panel{{
		Title: "Spectrum of " + logline.Printable(r.Source), Curves: []chart.Curve{curve},
		X: chart.Axis{Label: label, Min: -span / 2, Max: span / 2}, Y: chart.Axis{Label: "Power density (dBFS over the whole band)"},
	}}}
}
