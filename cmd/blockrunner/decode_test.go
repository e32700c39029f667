package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/gr-undertone/undertone/internal/testenv"
)

type decodedFrame struct {
	Payload     string
	Sample, CFO float64
	SNR         float64 `json:"snr_db"`
}

func TestDecodeReadsTheIndependentTransmitter(t *testing.T) {
	path := filepath.Join(t.TempDir(), "capture.cf32")
	tool := exec.Command(testenv.Python(t, "numpy"), "-B", testenv.Shared(t, "tools/qcsp_capture.py"), path, "--frames=30", "--snr=-10", "--ppm=8")
	if output, err := tool.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	var sent []decodedFrame
	if truth, err := os.ReadFile(path + ".json"); err != nil || json.Unmarshal(truth, &sent) != nil || len(sent) != 30 {
		t.Fatalf("cannot read the truth: %v", err)
	}
	output, err := exec.Command(testenv.Blockrunner(t), "decode", path, "--profile=stem", "--sps=8", "--json").Output()
	lines := bytes.Split(bytes.TrimSpace(output), []byte("\n"))
	if err != nil || len(lines) != len(sent) {
		t.Fatalf("%d frames, want %d; error %v", len(lines), len(sent), err)
	}
	for i, want := range sent {
		var got decodedFrame
		json.Unmarshal(lines[i], &got)
		if got.Payload != want.Payload || math.Abs(got.Sample-want.Sample) > 2 || math.Abs(got.SNR-want.SNR) > 1.5 || math.Abs(got.CFO-want.CFO) > 2e-5 {
			t.Errorf("frame %d is %+v, want %+v", i, got, want)
		}
	}
}
