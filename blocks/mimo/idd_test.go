package mimo

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/blocktest"
)

func payloadCase(params settings, count, length int) blocktest.Case {
	var frames []blocks.Frame
	for i := range count {
		frames = append(frames, blocks.Frame{"payload": bytes.Repeat([]byte{byte(i)}, length)})
	}
	return blocktest.Case{Params: params, Frames: map[string][]blocks.Frame{"in": frames}}
}

// duplexCase is three frames, 10 dB over the noise and 30 dB under the node's own signal, which it hears 5 items late.
func duplexCase(t *testing.T, params settings, own []complex64) blocktest.Case {
	far := through(randomChannel(1, 4, 2), blocktest.Run(t, "idd-tx", payloadCase(settings{"gap": "77"}, 3, 256)).Streams["out"])
	heard := plus(plus(far, 0.3, blocktest.Noise(2, len(far))), 30, through(randomChannel(3, 4, 2), append(make([]complex64, 10), own...)))
	return blocktest.Case{Params: with(params, "ref-delay", "5"), Streams: map[string][]complex64{"in": heard, "ref": own}}
}

func TestReceiverNullsOrSubtractsItsOwnSignal(t *testing.T) {
	c := duplexCase(t, settings{}, blocktest.Noise(4, 8000))
	subtracting := blocktest.Run(t, "idd-rx", c)
	delete(c.Streams, "ref")
	nulling := blocktest.Run(t, "idd-rx", c)
	for _, result := range []*blocktest.Result{subtracting, nulling} {
		if len(result.Frames["out"]) != 3 || len(result.Frames["stats"]) != 3 {
			t.Fatalf("%d frames came of %d found, want 3", len(result.Frames["out"]), len(result.Frames["stats"]))
		}
		for i, frame := range result.Frames["out"] {
			payload, _ := frame.Bytes("payload")
			if start, _ := frame.Int("sample"); start != int64(i*(1106+77)) || !bytes.Equal(payload, bytes.Repeat([]byte{byte(i)}, 256)) {
				t.Errorf("frame %d is at %d, with %x", i, start, payload)
			}
		}
	}
	snr, _ := subtracting.Frames["out"][0].Real("snr_db")
	if want := levelOf(blocktest.Noise(1, 8)) + 10.46; math.Abs(snr-want) > 0.3 {
		t.Errorf("the SNR is %.2f dB, want %.2f", snr, want)
	}
	// Its estimates serve a detector.
	if detected := outputOf(t, "mimo-detector", settings{"tx-antennas": "2", "rx-antennas": "4"}, through(randomChannel(1, 4, 2), []complex64{1, 1i}),
		subtracting.Frames["stats"][0]); levelOf(plus(detected, -1, []complex64{1, 1i})) > -20 {
		t.Errorf("with its estimate a detector gives %v", detected)
	}
}

func TestReceiverNamesMistakes(t *testing.T) {
	for want, c := range map[string]blocktest.Case{
		"different seeds": duplexCase(t, settings{}, blocktest.Run(t, "idd-tx", payloadCase(settings{}, 4, 256)).Streams["out"]),
		"decoded none":    duplexCase(t, settings{"code": "feed-forward"}, blocktest.Noise(4, 8000)),
	} {
		if log := blocktest.Run(t, "idd-rx", c).Log; !slices.ContainsFunc(log, func(line string) bool { return strings.Contains(line, want) }) {
			t.Errorf("the log is %q, want %q", log, want)
		}
	}
	if _, err := blocktest.Try("idd-tx", payloadCase(settings{}, 1, 45), nil); !errors.Is(err, blocks.ErrBadFrame) || !strings.Contains(err.Error(), "45 bytes, and a frame carries 256") {
		t.Errorf("a short payload gives %v", err)
	}
}

func TestReceiverCountsWhatItLoses(t *testing.T) {
	c := duplexCase(t, settings{"keep-failed": "true"}, blocktest.Noise(4, 8000))
	heard := c.Streams["in"]
	heard[0] = complex(float32(math.NaN()), 0)
	copy(heard[4*1300:], blocktest.Noise(9, 4*900))
	c.Streams["in"] = heard[:len(heard)-4*500]
	result := blocktest.Run(t, "idd-rx", c)
	frames, counts := result.Frames["out"], result.Counts.Block
	if len(frames) != 2 || frames[1]["crc_ok"] != false || counts["bad_samples"] != 1 || counts["cut_short"] != 1 || counts["crc_failed"] < 1 {
		t.Errorf("%d frames came, with the counts %v", len(frames), counts)
	}
}
