package main

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
)

const burstPayload = " --profile passed --payload 35cd19c7ac3505a5e5954251cc8d37"

func runEncode(path, flags string) error {
	command := newEncodeCommand()
	command.SetArgs(append(strings.Fields(flags), "--out", path))
	command.SetOut(io.Discard)
	command.SetErr(io.Discard)
	return command.Execute()
}

func encodeToBytes(t *testing.T, name, flags string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := runEncode(path, flags); err != nil {
		t.Fatal(err)
	}
	return fectest.Must(os.ReadFile(path))
}

func TestEncodeWritesLabSTICCsBurst(t *testing.T) {
	want := fectest.Data(t, "qcsp/sent_burst.i8")[6000:][:9*7840+3840]
	flags := "--sps 1 --gap 1.041667" + strings.Repeat(burstPayload, 10)
	samples := blocks.View[complex64](encodeToBytes(t, "burst", flags))
	if !slices.EqualFunc(samples, want, func(got complex64, chip byte) bool { return got == complex(float32(int8(chip)), 0) }) {
		t.Error("the cf32 samples are not the burst's chips")
	}
	if !slices.EqualFunc(encodeToBytes(t, "burst.ri8", flags), want, func(got, chip byte) bool { return int8(got) == 127*int8(chip) }) {
		t.Error("the ri8 samples are not 127 times the burst's chips")
	}
}

func TestEncodeScalesIntegersOnlyWhereTheyWouldClip(t *testing.T) {
	for flags, scaled := range map[string]bool{"--sps 2 --gap -0.5 --step-db 6": true, "--sps 8": false} {
		flags += burstPayload + burstPayload
		exact := blocks.View[float32](encodeToBytes(t, "frames", flags+" --format rf32"))
		scale := float32(128)
		if scaled {
			scale = 127 / max(slices.Max(exact), -slices.Min(exact))
		}
		if !slices.EqualFunc(encodeToBytes(t, "frames", flags+" --format ri8"), exact, func(got byte, want float32) bool {
			difference := float32(int8(got)) - scale*want
			return difference*difference < 0.26
		}) {
			t.Errorf("%s: the samples are not the exact ones times %g", flags, scale)
		}
	}
}

func TestEncodeChecksEverythingBeforeItWrites(t *testing.T) {
	folder := t.TempDir()
	existing := filepath.Join(folder, "existing.cf32")
	if err := os.WriteFile(existing, []byte("precious"), 0o666); err != nil {
		t.Fatal(err)
	}
	for flags, want := range map[string]string{
		"--payload abcd": "payload 2: the payload has 2 bytes",
		"--payload xyzw": "payload 2: \"xyzw\" is not hex",
		"--sps 1.5":      "too few for the pulse",
		"--format wav":   "unknown sample format",
		"--profile n121": "unknown profile",
		"--gain-db 300 --step-db 1" + burstPayload: "frame 2 would be sent at 301 dB",
	} {
		for _, path := range []string{existing, filepath.Join(folder, "new.cf32")} {
			err := runEncode(path, burstPayload+" "+flags)
			if isWrongCall := errors.As(err, new(wrongCall)) || errors.As(err, new(*blocks.ParamError)); !isWrongCall || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %q", flags, err, want)
			}
		}
	}
	if len(fectest.Must(os.ReadDir(folder))) != 1 || !bytes.Equal(fectest.Must(os.ReadFile(existing)), []byte("precious")) {
		t.Error("a refused call changed the folder")
	}
}
