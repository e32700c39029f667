package stream

import (
	"cmp"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/channel"
	"github.com/gr-undertone/undertone/internal/channel/matrixfile"
)

var fadingParams = []blocks.Param{
	{Name: "fading", Kind: blocks.Choice, Choices: append([]string{"flat", "exponential"}, channel.ITUNames()...), Summary: "Rayleigh multipath: one tap, IEEE 802.11's indoor profile, or one of ITU-R M.1225"},
	{Name: "fading-db", Kind: blocks.Reals, Min: -200, Max: 200, Unit: "dB", Summary: "Rayleigh multipath whose taps, a chip apart, have these relative mean levels"},
	{Name: "rate", Kind: blocks.Real, Min: 1e-3, Max: 1e12, Unit: "items/s", Summary: "the sample rate, for delay-spread, doppler and the ITU delays"},
	{Name: "delay-spread", Kind: blocks.Real, Min: 0, Max: 1e3, Unit: "s", Summary: "RMS delay spread of the exponential profile, such as 75e-9"},
	{Name: "fading-block", Kind: blocks.Int, Min: 0, Max: 1e15, Unit: "items", Summary: "draw the fading anew after this many; unset or 0, never"},
	{Name: "doppler", Kind: blocks.Real, Min: 0, Max: 1e9, Unit: "Hz", Summary: "the fading's Doppler frequency: speed over wavelength"},
	{Name: "doppler-spectrum", Kind: blocks.Choice, Choices: []string{string(channel.Jakes), string(channel.Flat), string(channel.Bell)}, Summary: "unset, bell for exponential, flat for ITU indoor, and else jakes"},
	{Name: "normalise", Kind: blocks.Bool, Default: "false", Summary: "scale each draw of the fading to a mean gain of exactly 1 between two antennas"},
}

// mostMovingPaths bounds the memory of Doppler fading, at half a kilobyte a path.
const mostMovingPaths = 1 << 16

func channelFading(values blocks.Values) (*channel.Fading, error) {
	name, rate := values.Text("fading"), values.Real("rate")
	if values.Has("delay-spread") != (name == "exponential") {
		return nil, blocks.BadParam("delay-spread", "it and fading=exponential need each other")
	}
	if name == "" && !values.Has("fading-db") {
		for _, param := range []string{"fading-block", "doppler", "normalise"} {
			if values.Int(param) != 0 || values.Real(param) != 0 || values.Bool(param) {
				return nil, blocks.BadParam(param, "it needs fading or fading-db")
			}
		}
		return nil, nil
	}
	for _, param := range []string{"delay-spread", "doppler"} {
		if values.Real(param) > 0 && rate == 0 {
			return nil, blocks.BadParam(param, "it needs the rate")
		}
	}
	profile, err := fadingProfile(values)
	if err != nil {
		return nil, err
	}
	transmit := cmp.Or(values.Int("width"), 1)
	fading := &channel.Fading{
		Profile: profile, Transmit: transmit, Receive: cmp.Or(values.Int("out-width"), transmit),
		Block: uint64(values.Int("fading-block")), Doppler: values.Real("doppler") / cmp.Or(rate, 1),
		Spectrum: channel.Spectrum(values.Text("doppler-spectrum")), Normalise: values.Bool("normalise"),
	}
	if name == "exponential" {
		fading.Spectrum = cmp.Or(fading.Spectrum, channel.Bell)
	} else if strings.HasPrefix(name, "indoor") {
		fading.Spectrum = cmp.Or(fading.Spectrum, channel.Flat)
	}
	if edge := fading.Spectrum.Edge(); fading.Doppler*edge > 0.5 {
		return nil, blocks.BadParam("doppler", "its spectrum would pass the edge of the band; at this rate the limit is %.4g Hz", rate/2/edge)
	}
	if fading.Doppler > 0 && fading.Paths() > mostMovingPaths {
		return nil, blocks.BadParam("doppler", "%d taps would move, over all pairs of antennas, and the limit is %d", fading.Paths(), mostMovingPaths)
	}
	return fading, nil
}

func fadingProfile(values blocks.Values) (channel.Profile, error) {
	tooLong := func(param string, lastTap float64) error {
		return blocks.BadParam(param, "the last tap would be %.0f samples late, and the limit is %d", lastTap, matrixfile.MaxTaps-1)
	}
	param, rate, sps := "fading", values.Real("rate"), values.Real("sps")
	var profile channel.Profile
	switch name, levels := values.Text("fading"), values.Reals("fading-db"); {
	case name == "flat":
		return channel.EqualTaps(1), nil
	case name == "exponential":
		spread := values.Real("delay-spread") * rate
		if 10*spread > matrixfile.MaxTaps-1 {
			return nil, tooLong("delay-spread", 10*spread)
		}
		return channel.Exponential(spread), nil
	case name != "":
		var err error
		if profile, err = channel.ITU(name, rate); err != nil {
			return nil, &blocks.ParamError{Param: "rate", Err: err}
		} else if rate > 0 {
			return profile, nil
		}
	case len(levels) == 0:
		return nil, blocks.BadParam("fading-db", "it lists no levels")
	default:
		param, profile = "fading-db", channel.ProfileOf(levels...)
	}
	if lastTap := float64(len(profile)-1) * sps; lastTap > matrixfile.MaxTaps-1 {
		return nil, tooLong(param, lastTap)
	}
	return profile.Spaced(sps), nil
}
