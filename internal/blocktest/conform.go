package blocktest

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/blocks"
)

// Conform runs the conformance test on every block of a family. Each needs at
// least one case, in which it emits something if it has an output. The cases are
// then spoiled, as a stranger's messages might be, and the block must go on.
func Conform(t *testing.T, family string, cases map[string][]Case) {
	for _, spec := range blocks.All() {
		if spec.Family != family {
			continue
		}
		t.Run(spec.Name, func(t *testing.T) {
			checkDeclaration(t, spec)
			if len(cases[spec.Name]) == 0 {
				t.Fatal("the block has no conformance case")
			}
			for _, c := range cases[spec.Name] {
				checkCase(t, spec, c)
				checkSpoiledFrames(t, spec, c)
			}
			checkSpoiledSamples(t, spec, cases[spec.Name][0])
		})
	}
}

var flagName = regexp.MustCompile(`^[a-z][a-z0-9]*(-[a-z0-9]+)*$`)

// runtimeFlags belong to every block's command.
var runtimeFlags = []string{"subscribers", "on-full", "tags", "encoding", "key", "label", "input-timeout", "exit-with-stdin", "status-fd", "status-interval", "private-dir", "scratch-dir", "metrics", "log-format", "host", "help", "attach", "at", "type", "version"}

func checkDeclaration(t *testing.T, spec *blocks.Spec) {
	if spec.Summary == "" || !strings.Contains(spec.Example, "blockrunner "+spec.Name) {
		t.Error("the block needs a summary and an example")
	}
	taken := slices.Clone(runtimeFlags)
	claim := func(name, summary string) {
		if !flagName.MatchString(name) || slices.Contains(taken, name) || summary == "" {
			t.Errorf("%q needs a summary, and a name that is a free flag", name)
		}
		taken = append(taken, name)
	}
	for _, port := range slices.Concat(spec.DeclaredInputs(), spec.Outputs) {
		claim(port.Name, port.Summary)
	}
	for _, param := range spec.Params {
		claim(param.Name, param.Summary)
		if _, err := param.Parse(param.Default); err != nil && param.Default != "" {
			t.Errorf("bad default: %v", err)
		}
	}
}

func checkCase(t *testing.T, spec *blocks.Spec, c Case) {
	pristine := map[string][]complex64{}
	for port, samples := range c.Streams {
		pristine[port] = slices.Clone(samples)
	}
	whole := Run(t, spec.Name, c)
	if len(spec.Outputs) > 0 && len(whole.Streams)+len(whole.Frames) == 0 {
		t.Error("the case makes no output, so it checks nothing")
	}
	if !sameSamples(pristine, c.Streams) {
		t.Error("the block changed its input")
	}
	for seed := range uint64(3) {
		cut, err := Try(spec.Name, c, rand.New(rand.NewPCG(seed, 1)))
		switch {
		case err != nil:
			t.Fatalf("cut %d: %v", seed, err)
		case !sameSamples(whole.Streams, cut.Streams):
			t.Errorf("cut %d: the samples depend on how the input is cut", seed)
		case !reflect.DeepEqual(whole.Tags, cut.Tags):
			t.Errorf("cut %d: the tags depend on how the input is cut", seed)
		case !reflect.DeepEqual(whole.Frames, cut.Frames):
			t.Errorf("cut %d: the frames depend on how the input is cut", seed)
		}
	}
	if _, err := Try(spec.Name, Case{Params: c.Params}, nil); err != nil {
		t.Errorf("empty input: %v", err)
	}
	if instance, _ := spec.Build(c.Params); len(spec.DeclaredInputs()) > len(spec.Inputs) {
		if _, ok := instance.Block.(blocks.Tuner); !ok {
			t.Error("a block with live parameters must be a Tuner")
		}
	}
}

// sameSamples compares bits, so that NaN equals itself.
func sameSamples(a, b map[string][]complex64) bool {
	return maps.EqualFunc(a, b, func(x, y []complex64) bool { return bytes.Equal(blocks.Bytes(x), blocks.Bytes(y)) })
}
