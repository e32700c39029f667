package chart

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"testing"
)

func saved(t *testing.T, name string, panels ...Panel) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := (&Figure{panels}).Save(path); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestEachFormatIsWhatItsNameSays(t *testing.T) {
	panel := Panel{Title: "a <b> & é 日本", Y: Axis{Label: "rate (1/s)", Log: true}, Curves: []Curve{{Label: "one", X: []float64{1, 2}, Y: []float64{0.1, 1e-4}}}}
	if _, err := png.Decode(bytes.NewReader(saved(t, "plot.PNG", panel))); err != nil {
		t.Error(err)
	}
	if data := saved(t, "plot.pdf", panel); !bytes.HasPrefix(data, []byte("%PDF")) {
		t.Errorf("the PDF starts with %q", data[:8])
	}
	texts := map[string]bool{}
	for decoder := xml.NewDecoder(bytes.NewReader(saved(t, "plot.svg", panel))); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts[string(text)] = true
		}
	}
	for _, want := range []string{panel.Title, "rate (1/s)", "one", "1e-3"} {
		if !texts[want] {
			t.Errorf("the SVG lacks the text %q", want)
		}
	}
	if (&Figure{[]Panel{panel}}).Save(filepath.Join(t.TempDir(), "plot.jpg")) == nil {
		t.Error("an unknown format was taken")
	}
}

func TestDataThatNoAxisCanShowStillGivesAPicture(t *testing.T) {
	for _, values := range [][]float64{nil, {0, 0}, {5}, {math.NaN(), math.Inf(1), -1}, {1e-320, 1e300}, {-1e308, 1e308}, {1e18, 1e18 + 128}} {
		curve := Curve{X: values, Y: values, Low: values, High: values, Markers: true}
		flat := &Map{X: []float64{0, 1}, Y: []float64{0, 1}, Values: [][]float64{{1, 1}, {1, math.NaN()}}}
		data := saved(t, "plot.svg", Panel{Curves: []Curve{curve}}, Panel{X: Axis{Log: true}, Y: Axis{Log: true}, Curves: []Curve{curve}}, Panel{Map: flat})
		if bytes.Contains(data, []byte("NaN,")) || bytes.Contains(data, []byte(",NaN")) {
			t.Errorf("%v gave a point at NaN", values)
		}
	}
}
