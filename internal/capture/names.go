package capture

import (
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

const gzipSuffix = ".gz"

// cutSuffix is strings.CutSuffix in any letter case.
func cutSuffix(path, suffix string) (base string, found bool) {
	if cut := len(path) - len(suffix); cut >= 0 && strings.EqualFold(path[cut:], suffix) {
		return path[:cut], true
	}
	return path, false
}

// extension returns a name's last ending but for .gz, in lower case.
func extension(path string) string {
	path, _ = cutSuffix(path, gzipSuffix)
	return strings.ToLower(filepath.Ext(path))
}

// formatFor returns the named format, else the one that the extension names, else cf32.
func formatFor(path, name string) (Format, error) {
	if name != "" {
		return ParseFormat(name)
	}
	if format, err := ParseFormat(strings.TrimPrefix(extension(path), ".")); err == nil {
		return format, nil
	}
	return ParseFormat("cf32")
}

var (
	gqrxName   = regexp.MustCompile(`(?i)gqrx_\d{8}_\d{6}_(?P<frequency>\d+)_(?P<rate>\d+)_fc`)
	rtl433Name = regexp.MustCompile(`_(?P<frequency>[\d.]+M)_(?P<rate>[\d.]+k)\.`)
	quantity   = regexp.MustCompile(`(?i)(?:^|[^a-z0-9.])(\d+(?:\.\d+)?[kmg]?)(hz|sps)`)
)

// leastNamedRate tells samples per second from the samples per symbol of "8sps".
const leastNamedRate = 1000

// tuningFromName reads what recorders put in a file's name. What it does not give, or gives twice, is 0.
func tuningFromName(path string) (rate, frequency float64) {
	name := filepath.Base(path)
	for _, pattern := range []*regexp.Regexp{gqrxName, rtl433Name} {
		if parts := pattern.FindStringSubmatch(name); parts != nil {
			return withPrefix(parts[pattern.SubexpIndex("rate")]), withPrefix(parts[pattern.SubexpIndex("frequency")])
		}
	}
	given := map[string][]float64{}
	for _, parts := range quantity.FindAllStringSubmatch(name, -1) {
		if value, unit := withPrefix(parts[1]), strings.ToLower(parts[2]); value >= leastNamedRate {
			given[unit] = append(given[unit], value)
		}
	}
	if len(given["sps"]) == 1 {
		rate = given["sps"][0]
	}
	if len(given["hz"]) == 1 {
		frequency = given["hz"][0]
	}
	return rate, frequency
}

var exponents = strings.NewReplacer("k", "e3", "m", "e6", "g", "e9")

func withPrefix(text string) float64 {
	value, _ := strconv.ParseFloat(exponents.Replace(strings.ToLower(text)), 64)
	return plausible(value)
}

// plausible keeps a rate or a frequency that a radio could have, and turns any other into 0.
func plausible(hertz float64) float64 {
	if hertz > 1 && hertz <= 1e12 { // 1 is what programs write when they are told no rate
		return hertz
	}
	return 0
}
