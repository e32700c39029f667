package polar

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/gr-undertone/undertone/internal/fec/bitcode/codetest"
	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/testenv"
)

// inputsOf returns a random message and the inputs of the transform, which is its own inverse.
func inputsOf(code *Code) (message, inputs []uint8) {
	encoder := code.NewEncoder()
	message = codetest.Random(rand.New(rand.NewPCG(1, 1)), encoder).Message
	transform(encoder.codeword)
	return message, encoder.codeword
}

func TestParityChecksFollowTheStandardsRegister(t *testing.T) {
	for messageBits := 12; messageBits < 20; messageBits++ {
		for _, codedBits := range []int{32, 100, 400} {
			code := fectest.Must(New(Config{MessageBits: messageBits, CodedBits: codedBits}))
			message, inputs := inputsOf(code)
			var y [5]uint8
			var block []uint8
			var checks []int
			for n, role := range code.roles {
				y = [5]uint8{y[1], y[2], y[3], y[4], y[0]}
				if role == information {
					y[0], block = y[0]^inputs[n], append(block, inputs[n])
				} else if role == parityCheck && inputs[n] == y[0] {
					checks = append(checks, n)
				}
			}
			if len(checks) != 3 || !bytes.HasPrefix(block, message) || len(block) != messageBits+6 || !crc.CRC6.Passes(block) {
				t.Fatalf("%d in %d: the checks that hold are %v, and the block is %v", messageBits, codedBits, checks, block)
			}
			// srsRAN puts the check of least weight at these places.
			if want := map[bool]int{true: 252, false: 248}[messageBits <= 15]; codedBits == 400 && checks[2] != want {
				t.Errorf("%d bits: checks at %v, want one at %d", messageBits, checks, want)
			}
		}
	}
}

func TestDownlinkFollowsTheStandard(t *testing.T) {
	const messageBits, rnti = 40, 0xbeef
	for _, link := range []Link{Downlink, Broadcast} {
		config, lead := Config{MessageBits: messageBits, CodedBits: 864, Link: link}, 0
		if link == Downlink {
			config.RNTI, lead = rnti, 24
		}
		code := fectest.Must(New(config))
		message, inputs := inputsOf(code)
		block := slices.Concat(slices.Repeat([]uint8{1}, lead), message, make([]uint8, 24))
		crc.CRC24C.Attach(block)
		block = block[lead:]
		for i := range 16 {
			block[messageBits+8+i] ^= uint8(config.RNTI >> (15 - i) & 1)
		}
		var got, want []uint8
		for _, place := range inputPattern {
			if int(place) >= 164-len(block) {
				want = append(want, block[int(place)-(164-len(block))])
			}
		}
		for i, role := range code.roles {
			if role == information {
				got = append(got, inputs[i])
			}
		}
		if len(inputs) != 512 || !bytes.Equal(got, want) {
			t.Errorf("link %d: %d inputs carry %v, want %v", link, len(inputs), got, want)
		}
	}
}

// The pattern was designed so that each CRC bit follows every message bit that it depends on.
func TestInputPatternPutsEachCRCBitAfterItsMessageBits(t *testing.T) {
	for bit := range maxDownlinkBits {
		block := make([]uint8, len(inputPattern))
		block[bit] = 1
		crc.CRC24C.Attach(block)
		if first := slices.IndexFunc(inputPattern[:], func(place uint8) bool { return block[place] == 1 }); int(inputPattern[first]) != bit {
			t.Errorf("message bit %d comes after CRC bit %d", bit, inputPattern[first])
		}
	}
}

func TestALongMessageIsTwoCodes(t *testing.T) {
	whole := fectest.Must(New(Config{MessageBits: 361, CodedBits: 1089})).NewEncoder()
	half := fectest.Must(New(Config{MessageBits: 181, CodedBits: 544})).NewEncoder()
	vector, want := codetest.Random(rand.New(rand.NewPCG(1, 1)), whole), make([]uint8, 1089)
	half.Encode(want[:544], append([]uint8{0}, vector.Message[:180]...))
	half.Encode(want[544:1088], vector.Message[180:])
	if !bytes.Equal(vector.Coded, want) {
		t.Error("the codeword is not those of the halves")
	}
}

func TestAnyAllowedSizeComesBack(t *testing.T) {
	for link, most := range map[Link]int{Uplink: maxUplinkBits, Downlink: maxDownlinkBits} {
		testenv.Property(t, func(t *rapid.T) {
			config := Config{MessageBits: rapid.IntRange(minMessageBits, most).Draw(t, "message"), Link: link}
			config.CodedBits = config.MessageBits + 24 + rapid.IntRange(0, 3000).Draw(t, "more")
			code := fectest.Must(New(config))
			options := Options{ListSize: rapid.IntRange(1, MaxListSize).Draw(t, "list")}
			codetest.RoundTrip(t, rapid.Uint64().Draw(t, "seed"), code.NewEncoder(), code.NewDecoder(options))
		})
	}
}

func TestTheTightestSizesHaveRoom(t *testing.T) {
	for messageBits := minMessageBits; messageBits <= 40; messageBits++ {
		for codedBits := messageBits; codedBits < 150; codedBits++ {
			if code, err := New(Config{MessageBits: messageBits, CodedBits: codedBits}); err == nil {
				codetest.RoundTrip(t, 1, code.NewEncoder(), code.NewDecoder(Options{ListSize: 1}))
			} else if codedBits >= messageBits+11 {
				t.Fatal(err)
			}
		}
	}
}

func TestALongerListCorrectsMore(t *testing.T) {
	code := fectest.Must(New(Config{MessageBits: 100, CodedBits: 230}))
	var wrong []int
	for _, size := range []int{1, 4, 32} {
		decoder := code.NewDecoder(Options{ListSize: size})
		codetest.Conform(t, code.NewEncoder(), decoder)
		wrong = append(wrong, codetest.Failures(code.NewEncoder(), decoder, 300, -1.8))
	}
	if 2*wrong[1] > wrong[0] || 2*wrong[2] > wrong[1] {
		t.Errorf("wrong frames with lists of 1, 4 and 32: %v", wrong)
	}
}
