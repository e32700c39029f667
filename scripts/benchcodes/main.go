// Command benchcodes gives the same noisy frames to our decoders and to IT++.
// Run it through scripts/bench-codes.sh, which builds the peer.
//
// For each code it raises Eb/N0 until every decoder is under a frame error rate,
// and interpolates where each crossed it. Speeds are from that last point.
package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"

	"github.com/gr-undertone/undertone/internal/fec/bitcode"
	"github.com/gr-undertone/undertone/internal/fec/bitcode/codetest"
	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
	"github.com/gr-undertone/undertone/internal/fec/nrldpc"
	"github.com/gr-undertone/undertone/internal/fec/turbo"
	"github.com/gr-undertone/undertone/internal/simd"
	"github.com/gr-undertone/undertone/internal/testenv"
)

// sweep has a first Eb/N0 and a step in dB, the frames at each point, and the frame error rate to reach.
type sweep struct {
	first, step float64
	frames      int
	target      float64
}

type contest struct {
	name    string
	encoder bitcode.Encoder
	entries []entry
	// description is the code as bench_itpp.cpp reads it.
	description []int
}

type entry struct {
	name string
	run  func([]frame) score
}

type frame struct {
	message []uint8
	llr     []float32
}

type score struct{ wrong, iterations, seconds float64 }

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("run scripts/bench-codes.sh")
	}
	fmt.Printf("Kernels: %v\n\n", simd.Active())
	fmt.Println("| Code | Frame error rate | Decoder | Eb/N0 (dB) | Iterations | Mbit/s | Times IT++ | Times IT++, an iteration |")
	fmt.Println("|---|---|---|---|---|---|---|---|")
	ldpcContest(128, 256).run(sweep{2.3, 0.35, 10000, 0.01})
	ldpcContest(1000, 2000).run(sweep{1.2, 0.2, 2000, 0.01})
	ldpcContest(8448, 16896).run(sweep{0.7, 0.1, 100, 0.1})
	turboContest(128).run(sweep{2.3, 0.35, 10000, 0.01})
	turboContest(1024).run(sweep{0.7, 0.2, 2000, 0.01})
	turboContest(6144).run(sweep{0.3, 0.1, 100, 0.1})
}

func ldpcContest(messageBits, codedBits int) contest {
	code := fectest.Must(nrldpc.New(nrldpc.Config{MessageBits: messageBits, CodedBits: codedBits}))
	checks, sent := code.Matrix()
	description := []int{0, messageBits, codedBits, messageBits + len(checks), len(checks)}
	for _, check := range checks {
		description = append(append(description, len(check)), check...)
	}
	return contest{
		name: fmt.Sprintf("LDPC, %d in %d", messageBits, codedBits), encoder: code.NewEncoder(), description: append(description, sent...),
		entries: []entry{
			ours("sum-product", code.NewDecoder(nrldpc.Options{})),
			ours("min-sum", code.NewDecoder(nrldpc.Options{Algorithm: nrldpc.MinSum})),
		},
	}
}

func turboContest(blockBits int) contest {
	code := fectest.Must(turbo.New(turbo.Config{MessageBits: blockBits - crc.CRC24A.Width(), CRC: crc.CRC24A}))
	return contest{
		name: fmt.Sprintf("Turbo, %d in %d", code.MessageBits(), code.CodedBits()), encoder: code.NewEncoder(),
		description: []int{1, code.MessageBits(), code.CodedBits(), blockBits},
		entries:     []entry{ours("max-log-MAP", code.NewDecoder(turbo.Options{}))},
	}
}

func ours(name string, decoder bitcode.Decoder) entry {
	return entry{name, func(frames []frame) (s score) {
		message, start := make([]uint8, decoder.MessageBits()), testenv.ProcessorTime()
		for _, frame := range frames {
			s.iterations += float64(decoder.Decode(message, frame.llr).Iterations)
			if !bytes.Equal(message, frame.message) {
				s.wrong++
			}
		}
		s.seconds = (testenv.ProcessorTime() - start).Seconds()
		return s
	}}
}

func (c contest) peer(frames []frame) (s score) {
	var input []byte
	for _, word := range c.description {
		input = binary.NativeEndian.AppendUint32(input, uint32(word))
	}
	for _, frame := range frames {
		input = fectest.Must(binary.Append(append(input, frame.message...), binary.NativeEndian, frame.llr))
	}
	command := exec.Command(os.Args[1])
	command.Stdin, command.Stderr = bytes.NewReader(input), os.Stderr
	output, err := command.Output()
	if err == nil {
		_, err = fmt.Sscan(string(output), &s.wrong, &s.iterations, &s.seconds)
	}
	if err != nil {
		log.Fatalf("IT++: %v", err)
	}
	return s
}

func (c contest) draw(count int, ebN0 float64) []frame {
	random := rand.New(rand.NewPCG(1, 1))
	rate := float64(c.encoder.MessageBits()) / float64(c.encoder.CodedBits())
	frames := make([]frame, count)
	for i := range frames {
		vector := codetest.Random(random, c.encoder)
		frames[i] = frame{vector.Message, codetest.Noisy(random, vector.Coded, ebN0+10*math.Log10(rate))}
	}
	return frames
}

func (c contest) run(s sweep) {
	entries := append([]entry{{"IT++", c.peer}}, c.entries...)
	scores, crossings := make([]score, len(entries)), make([]float64, len(entries))
	allowed := s.target * float64(s.frames)
	for ebN0 := s.first; slices.Contains(crossings, 0); ebN0 += s.step {
		frames := c.draw(s.frames, ebN0)
		for i, entry := range entries {
			before := scores[i].wrong
			if scores[i] = entry.run(frames); crossings[i] != 0 || scores[i].wrong > allowed {
				continue
			}
			if ebN0 == s.first {
				s.first -= s.step // a crossing needs a point on each side
				c.run(s)
				return
			}
			crossings[i] = ebN0 - s.step + s.step*math.Log(before/allowed)/math.Log(before/max(scores[i].wrong, 0.5))
		}
	}
	for i, score := range scores {
		frames, faster := float64(s.frames), scores[0].seconds/score.seconds
		fmt.Printf("| %s | %g | %s | %.2f | %.1f | %.3g | %.0f | %.0f |\n", c.name, s.target, entries[i].name, crossings[i],
			score.iterations/frames, frames*float64(c.encoder.MessageBits())/score.seconds/1e6, faster, faster*score.iterations/scores[0].iterations)
	}
}
