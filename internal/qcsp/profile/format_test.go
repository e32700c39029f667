package profile

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/testenv"
	"github.com/gr-undertone/undertone/internal/yamlfile"
)

// expectRoundTrip writes a profile and reads it again, and sends a payload from the one to the other.
func expectRoundTrip(t rapid.TB, p *Profile) {
	back, err := parse(p.Format(), p.Name+".yaml")
	if err != nil || !bytes.Equal(back.Format(), p.Format()) || !reflect.DeepEqual(back.Code.Rows, p.Code.Rows) {
		t.Fatalf("%v from\n%s", err, p.Format())
	}
	payload := p.RandomPayload(rand.New(rand.NewPCG(1, 1)))
	codeword := fectest.Must(p.Encode(payload))
	if got, ok := back.Payload(codeword); !ok || !bytes.Equal(got, payload) || !slices.Equal(back.Chips(nil, codeword), p.Chips(nil, codeword)) {
		t.Fatalf("%x came back as %x from\n%s", payload, got, p.Format())
	}
}

func TestProfilesSurviveTheRoundTrip(t *testing.T) {
	for _, name := range Names() {
		expectRoundTrip(t, fectest.Must(Load(name)))
	}
	testenv.Property(t, func(t *rapid.T) {
		code := fectest.DrawCode(t)
		signs := func(count int) []float32 {
			return rapid.SliceOfN(rapid.SampledFrom([]float32{1, -1}), count, count).Draw(t, "signs")
		}
		mapping, q, bits := rapid.SampledFrom([]string{natural, powerIndex}), code.Field.Size(), code.K*code.Field.Bits()
		p := &Profile{
			Name: "drawn", Code: code, PN: signs(q), Overmod: signs(code.N), RollOff: rapid.Float64Range(minRollOff, 1).Draw(t, "roll-off"),
			Shift:  shiftsOf(code.Field, rapid.SampledFrom([]string{right, left}).Draw(t, "direction"), mapping.Draw(t, "shifts")),
			groups: numbering(code.Field, mapping.Draw(t, "groups")),
		}
		p.PN[0] = -p.PN[q/2]
		if width := rapid.IntRange(0, min(32, bits-1)).Draw(t, "width"); width > 0 {
			word := rapid.Uint32Range(1, uint32(uint64(1)<<width-1))
			p.CRC = crc.CRC{
				Width: width, Polynomial: word.Draw(t, "polynomial"), Initial: word.Draw(t, "initial"),
				FinalXOR: word.Draw(t, "xor"), Reflected: rapid.Bool().Draw(t, "reflected"),
			}
		}
		if payloadBytes := rapid.IntRange(0, p.PayloadBits()/8).Draw(t, "bytes"); payloadBytes > 0 {
			p.padding = p.PayloadBits() - 8*payloadBytes
		}
		expectRoundTrip(t, p)
	})
}

func TestPaddingFollowsTheCRCAndMustBeZero(t *testing.T) {
	p := fectest.Must(parse([]byte("version: 1\nbase: n60\ncrc: crc-16\npayload-bytes: 9"), "padded.yaml"))
	codeword, bare := fectest.Must(p.Encode([]byte("123456789"))), fectest.Must(Load("n60"))
	message, _ := bare.Payload(codeword)
	if want := "123456789\x29\xb1\x00\x00\x00\x00"; string(message) != want {
		t.Errorf("the message is %q, want %q", message, want)
	}
	message[14] = 1
	if _, ok := p.Payload(fectest.Must(bare.Encode(message))); ok {
		t.Error("padding that is not 0 was believed")
	}
}

func TestHugeProfilesAreRefusedInLittleMemory(t *testing.T) {
	rows := tiny[:strings.Index(tiny, "    - {")]
	for _, text := range []string{
		rows + strings.Repeat("    - {0: 0, 1: 1}\n", yamlfile.MaxSize/16),
		rows + "    - &row {" + strings.Repeat("0: 0, ", 1000) + "}\n" + strings.Repeat("    - *row\n", 1000),
		tiny + "crc: " + strings.Repeat("[", 1000) + strings.Repeat("]", 1000),
	} {
		var err error
		if used := testenv.Allocated(func() { _, err = parse([]byte(text), "huge.yaml") }); used > 16<<20 || err == nil || !strings.Contains(err.Error(), "limit") {
			t.Errorf("got %v in %d bytes", err, used)
		}
	}
}
