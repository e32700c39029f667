package profile

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/testenv"
)

func chipsOf(p *Profile, payloadHex string) []float32 {
	return p.Chips(nil, fectest.Must(p.Encode(fectest.Must(hex.DecodeString(payloadHex)))))
}

// Radios in the field rely on these waveforms: a digest that changes is a bug.
// The payloads outnumber the message symbols, so they pin the whole code.
func TestBuiltInWaveformsNeverChange(t *testing.T) {
	digests := map[string]string{
		"n120":   "bab847e0888cf2327239f432346c27f1",
		"n60":    "8516c0a26b72d0771c1529fe838d169c",
		"stem":   "8585dfd0c9c0045ea45919c29a29d44a",
		"passed": "47670afd274b71a0d0e928439efbc6a3",
	}
	for _, name := range Names() {
		p, digest := fectest.Must(Load(name)), sha256.New()
		fmt.Fprintln(digest, p.RollOff, p.PayloadBytes())
		for i := range byte(200) {
			first, second := sha256.Sum256([]byte{i}), sha256.Sum256([]byte{i, i})
			fmt.Fprintln(digest, chipsOf(p, hex.EncodeToString(append(first[:], second[:]...)[:p.PayloadBytes()])))
		}
		if got := hex.EncodeToString(digest.Sum(nil)[:16]); got != digests[name] || p.Name != name {
			t.Errorf("%s has the digest %s, want %s", p.Name, got, digests[name])
		}
	}
}

func TestStemReproducesLabSTICCsVector(t *testing.T) {
	vector := fectest.Lines(t, "qcsp/stem_vector.txt")
	pn, overmod := fectest.Numbers[float32](string(fectest.Data(t, "qcsp/pn64.txt"))), fectest.Numbers[float32](string(fectest.Data(t, "qcsp/overmod60.txt")))
	var want []float32
	for n, shift := range fectest.Numbers[uint8](vector["codeword_natural_equals_left_shift"]) {
		for i := range pn {
			want = append(want, pn[(i+int(shift))%64]*overmod[n])
		}
	}
	if !slices.Equal(chipsOf(fectest.Must(Load("stem")), vector["payload_hex"]), want) {
		t.Error("the chips differ")
	}
}

func TestPassedReproducesLabSTICCsBurst(t *testing.T) {
	burst := fectest.Data(t, "qcsp/sent_burst.i8")
	chips := chipsOf(fectest.Must(Load("passed")), "35cd19c7ac3505a5e5954251cc8d37")
	for frame := range 10 {
		if !slices.EqualFunc(chips, burst[6000+7840*frame:][:3840], func(chip float32, sample byte) bool { return chip == float32(int8(sample)) }) {
			t.Errorf("frame %d differs", frame)
		}
	}
}

func TestN60HasLabSTICCsMatrix(t *testing.T) {
	theirs := fectest.Must(FromMatrix(testenv.Shared(t, "data/qcsp/alist_K20_N60_q64.txt")))
	if !reflect.DeepEqual(fectest.Must(Load("n60")).Code.Rows, theirs.Code.Rows) {
		t.Error("the matrices differ")
	}
}

func TestSequencesAreThoseOfTheThesis(t *testing.T) {
	text := fectest.Must(os.ReadFile(testenv.Shared(t, "papers/002_8cb17a226540fe22.txt")))
	thesis := strings.ReplaceAll(string(text), "  \n", "")
	for _, name := range []string{"n60", "n120"} {
		p := fectest.Must(Load(name))
		for _, sequence := range [][]float32{p.PN, p.Overmod} {
			digits := strings.NewReplacer("-1", "1", "1", "0", " ", "", "[", "“", "]", "”").Replace(fmt.Sprint(sequence))
			if !strings.Contains(thesis, digits) {
				t.Errorf("%s: the thesis does not print %s", name, digits)
			}
		}
	}
}

func TestPayloadsSurviveTheRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for text, size := range map[string]int{
		"base: n120": 45, "base: n60": 15, "base: passed": 15,
		"base: n120\ncrc: crc-32": 41, "base: stem\ncrc: CRC-16": 13, "base: n60\ncrc: {width: 5, polynomial: 0x05}": 15,
	} {
		p := fectest.Must(parse([]byte("version: 1\n"+text), "test.yaml"))
		for range 20 {
			payload := p.RandomPayload(random)
			codeword := fectest.Must(p.Encode(payload))
			if got, ok := p.Payload(codeword); !ok || !bytes.Equal(got, payload) || len(got) != size || !p.Code.IsCodeword(codeword) {
				t.Fatalf("%q: %x came back as %x, CRC %v", text, payload, got, ok)
			}
			codeword[5] = codeword[5] ^ 1
			if _, ok := p.Payload(codeword); ok != (p.CRC.Width == 0) {
				t.Fatalf("%q: a damaged message has CRC %v", text, ok)
			}
		}
	}
}

func TestTheCRCFollowsThePayloadTopBitFirst(t *testing.T) {
	checked := fectest.Must(parse([]byte("version: 1\nbase: n60\ncrc: crc-16"), "test.yaml"))
	got, _ := fectest.Must(Load("n60")).Payload(fectest.Must(checked.Encode([]byte("Hello, world!"))))
	if want := "Hello, world!\x52\xd2"; string(got) != want { // Python's binascii.crc_hqx(payload, 0xffff)
		t.Errorf("the message is %q, want %q", got, want)
	}
}

func TestPayloadsThatDoNotFillTheirLastByte(t *testing.T) {
	p := fectest.Must(FromMatrix(testenv.Shared(t, "data/beidou/BCNV3.kn.txt"))) // 486 bits
	payload := bytes.Repeat([]byte{0xff}, 61)
	if _, err := p.Encode(payload); err == nil || !strings.Contains(err.Error(), "low 2 bits") {
		t.Errorf("spare bits that are set give %v", err)
	}
	if _, err := p.Encode(payload[1:]); err == nil || !strings.Contains(err.Error(), "has 60 bytes, but BCNV3.kn.txt carries exactly 61") {
		t.Errorf("a short payload gives %v", err)
	}
	payload[60] = 0xfc
	codeword := fectest.Must(p.Encode(payload))
	if back, _ := p.Payload(codeword); !bytes.Equal(codeword[:81], bytes.Repeat([]byte{63}, 81)) || !bytes.Equal(back, payload) {
		t.Errorf("the codeword is %v, and gives %x", codeword, back)
	}
}
