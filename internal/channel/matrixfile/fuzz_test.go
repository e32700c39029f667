package matrixfile

import (
	"encoding/binary"
	"encoding/json"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/internal/npy"
	"github.com/gr-undertone/undertone/internal/testenv"
)

func asNpy(m *Matrix) []byte {
	header := npy.Header{Kind: 'c', Size: 16, Shape: []int64{int64(m.Receive), int64(m.Transmit), int64(m.Taps)}}
	data, _ := binary.Append(header.Encode(), binary.LittleEndian, m.Values)
	return data
}

func asJSON(m *Matrix) []byte {
	rows := make([][][][2]float64, m.Receive)
	for receive := range rows {
		rows[receive] = make([][][2]float64, m.Transmit)
		for transmit := range m.Transmit {
			for _, tap := range m.Response(receive, transmit) {
				rows[receive][transmit] = append(rows[receive][transmit], [2]float64{real(tap), imag(tap)})
			}
		}
	}
	text, _ := json.Marshal(rows)
	return text
}

func TestSavedChannelsComeBack(t *testing.T) {
	size, part := rapid.IntRange(1, 3), rapid.Float64Range(-1e30, 1e30)
	testenv.Property(t, func(t *rapid.T) {
		want, _ := New(size.Draw(t, "receive"), size.Draw(t, "transmit"), size.Draw(t, "taps"))
		for i := range want.Values {
			want.Values[i] = complex(part.Draw(t, "re"), part.Draw(t, "im"))
		}
		for _, saved := range [][]byte{asNpy(want), asJSON(want)} {
			if got, err := parseFile("f", saved); err != nil || !reflect.DeepEqual(got, want) {
				t.Fatalf("%q gave %v, %v", saved, got, err)
			}
		}
	})
}

func FuzzChannel(f *testing.F) {
	example := &Matrix{1, 2, 2, []complex128{1, 2i, 3, 4}}
	for _, seed := range [][]byte{asNpy(example), asJSON(example), []byte(`{"version": 1, "channel": [[[1, 0]]]}`), []byte("1, 0.3-0.2j")} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, saved []byte) {
		check := func(m *Matrix, err error) {
			if err == nil && (len(m.Values) == 0 || len(m.Values) != m.Receive*m.Transmit*m.Taps || m.checkRange() != nil) {
				t.Errorf("got %v", m)
			}
		}
		check(parseFile("f", saved))
		check(ParseTaps(string(saved)))
	})
}
