package flowgraph

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/flowgraph/expect"
)

// expectationKind is a key that asks for a check, with the keys that only it can use.
type expectationKind struct {
	key        string
	companions []string
	// frames and streams say which ports it applies to.
	frames, streams bool
	read            func(*expectationText) (expect.Check, error)
}

var expectationKinds = []expectationKind{
	{"count", nil, true, true, (*expectationText).count},
	{"payloads", []string{"at-least", "first"}, true, false, (*expectationText).payloads},
	{"field", expect.StatisticNames, true, false, (*expectationText).statistic},
	{"power-db", []string{"relative-to"}, false, true, (*expectationText).power},
	{"equals", []string{"tolerance"}, true, true, (*expectationText).equality},
}

var expectationNumbers = []blocks.Param{
	{Name: "from", Kind: blocks.Int}, {Name: "to", Kind: blocks.Int},
	{Name: "at-least", Kind: blocks.Int, Max: 1e15}, {Name: "first", Kind: blocks.Int, Max: 1e15},
	{Name: "tolerance", Kind: blocks.Real, Max: math.MaxFloat32}, {Name: "field", Kind: blocks.Text},
}

// expectationText is one entry of expect, about a port.
type expectationText struct {
	*builder
	fields  mapping
	numbers blocks.Values
	subject expect.Recording
}

func (b *builder) addCheck(line int, check expect.Check) {
	b.stage.Expectations = append(b.stage.Expectations, expect.Expectation{Place: fmt.Sprintf("%s:%d", b.Name, line), Check: check})
}

func (b *builder) readExpectation(node *yaml.Node) error {
	if fields, err := readMapping(node, "an expectation"); err != nil {
		return err
	} else if fields.has("block") || fields.has("counts") {
		return b.readCounts(node)
	}
	known, checks := []string{"port", "from", "to"}, []string{}
	for _, kind := range expectationKinds {
		known, checks = append(append(known, kind.key), kind.companions...), append(checks, kind.key)
	}
	e := &expectationText{builder: b}
	var err error
	if e.fields, err = readMapping(node, "an expectation", known...); err != nil {
		return err
	}
	if !e.fields.has("port") || !slices.ContainsFunc(checks, e.fields.has) {
		return at(node).errorf("an expectation needs a port and one of %s; or a block and its counts", strings.Join(checks, ", "))
	}
	if e.numbers, err = b.values(e.fields, expectationNumbers...); err != nil {
		return err
	}
	if e.subject, err = e.recordPort(at(e.fields.values["port"])); err != nil {
		return err
	}
	for _, key := range e.fields.keys {
		if err := e.readKey(key); err != nil {
			return err
		}
	}
	return nil
}

func (e *expectationText) readKey(key value) error {
	for _, kind := range expectationKinds {
		switch isStream := e.subject.Type.IsStream(); {
		case slices.Contains(kind.companions, key.text) && !e.fields.has(kind.key):
			return key.errorf("%s goes with %s", key.text, kind.key)
		case key.text != kind.key:
		case (isStream && !kind.streams) || (!isStream && !kind.frames):
			return key.errorf("%s does not apply to %s, which sends %s", key.text, e.subject.Name, describeType(e.subject.Type))
		default:
			check, err := kind.read(e)
			e.addCheck(key.line, check)
			return err
		}
	}
	return nil
}

func (e *expectationText) inRange(recording expect.Recording) expect.Recording {
	recording.From = int64(e.numbers.Int("from"))
	if e.numbers.Has("to") {
		recording.To = new(int64(e.numbers.Int("to")))
	}
	return recording
}

func (e *expectationText) recordPort(name value) (expect.Recording, error) {
	port, err := e.port(name, true)
	if err != nil {
		return expect.Recording{}, err
	}
	if port.Type.IsStream() && port.Type != blocks.Complex {
		return expect.Recording{}, name.errorf("%s sends %s; expectations read complex streams and frames", port, describeType(port.Type))
	}
	recording, err := e.record(port, name)
	return e.inRange(recording), err
}

// reference reads what the subject is compared with: another port, or else a file.
func (e *expectationText) reference(key string) (expect.Recording, error) {
	name, err := e.text(e.fields.values[key])
	if err != nil {
		return expect.Recording{}, err
	}
	if _, err := e.port(name, true); err == nil {
		other, err := e.recordPort(name)
		if err == nil && other.Type.IsStream() != e.subject.Type.IsStream() {
			err = name.errorf("%s sends %s, and %s sends %s", other.Name, describeType(other.Type), e.subject.Name, describeType(e.subject.Type))
		}
		return other, err
	}
	if name.text, err = e.path(name); err != nil {
		return expect.Recording{}, err
	}
	if e.options.Testing && e.checkReadable(name) != nil && !slices.ContainsFunc(e.files, func(l fileLink) bool { return l.path.text == name.text }) {
		return expect.Recording{}, name.errorf("%s: %q is neither an output of a block nor a file", key, name.text)
	}
	return e.inRange(expect.Recording{Name: name.text, Path: name.text, Type: e.subject.Type, Width: e.subject.Width}), nil
}

func (e *expectationText) count() (expect.Check, error) {
	bound, err := e.bound(e.fields.values["count"], "count")
	return expect.Count{Of: e.subject, Bound: bound}, err
}

func (e *expectationText) payloads() (_ expect.Check, err error) {
	check := expect.Payloads{
		Of: e.subject, AtLeast: e.numbers.Int("at-least"), First: e.numbers.Int("first"),
		Partial: e.numbers.Has("at-least") || e.numbers.Has("first"),
	}
	node := e.fields.values["payloads"]
	if node.Kind != yaml.SequenceNode {
		source, err := e.reference("payloads")
		check.Source = &source
		return check, err
	}
	for _, entry := range node.Content {
		given, err := e.text(entry)
		if err != nil {
			return nil, err
		}
		payload, err := blocks.ParseHex(given.text)
		if err != nil {
			return nil, given.errorf("%v", err)
		}
		check.Listed = append(check.Listed, fmt.Sprintf("%x", payload))
	}
	return check, nil
}

func (e *expectationText) statistic() (_ expect.Check, err error) {
	check := expect.Statistic{Of: e.subject, Field: e.numbers.Text("field"), Bounds: map[string]expect.Bound{}}
	for _, name := range expect.StatisticNames {
		if e.fields.has(name) {
			if check.Bounds[name], err = e.bound(e.fields.values[name], name); err != nil {
				return nil, err
			}
		}
	}
	if len(check.Bounds) == 0 {
		err = at(e.fields.values["field"]).errorf("field needs a bound on one of %s", strings.Join(expect.StatisticNames, ", "))
	}
	return check, err
}

func (e *expectationText) power() (_ expect.Check, err error) {
	check := expect.Power{Of: e.subject}
	if check.Bound, err = e.bound(e.fields.values["power-db"], "power-db"); err == nil && e.fields.has("relative-to") {
		check.RelativeTo = new(expect.Recording)
		*check.RelativeTo, err = e.reference("relative-to")
	}
	return check, err
}

func (e *expectationText) equality() (expect.Check, error) {
	wanted, err := e.reference("equals")
	return expect.Equality{Of: e.subject, Wanted: wanted, Tolerance: e.numbers.Real("tolerance")}, err
}

func (b *builder) readCounts(node *yaml.Node) error {
	fields, err := readMapping(node, "an expectation on a block", "block", "counts")
	if err != nil {
		return err
	}
	counts, err := readMapping(fields.values["counts"], "counts")
	if err != nil {
		return err
	}
	if !fields.has("block") || len(counts.keys) == 0 {
		return at(node).errorf("block and counts go together, as in {block: sink, counts: {dropped: 0}}")
	}
	name := at(fields.values["block"])
	if findNode(b.stage.Nodes, name.text) == nil {
		return name.errorf("there is no block %q%s", name.text, b.blockHint(name.text))
	}
	for _, key := range counts.keys {
		bound, err := b.bound(counts.values[key.text], key.text)
		if err != nil {
			return err
		}
		b.addCheck(key.line, expect.BlockCount{Block: name.text, Name: key.text, Bound: bound})
	}
	return nil
}

// bound reads a number, or a map with min, max or both.
func (s *scope) bound(node *yaml.Node, what string) (expect.Bound, error) {
	if node.Kind != yaml.MappingNode {
		parsed, err := s.parse(node, blocks.Param{Name: what, Kind: blocks.Real})
		exact, _ := parsed.(float64)
		return expect.Bound{Min: exact, Max: exact}, err
	}
	bound := expect.Bound{Min: math.Inf(-1), Max: math.Inf(1)}
	fields, err := readMapping(node, "the bound on "+what, "min", "max")
	if err != nil {
		return bound, err
	}
	limits, err := s.values(fields, blocks.Param{Name: "min", Kind: blocks.Real}, blocks.Param{Name: "max", Kind: blocks.Real})
	if limits.Has("min") {
		bound.Min = limits.Real("min")
	}
	if limits.Has("max") {
		bound.Max = limits.Real("max")
	}
	if err == nil && (len(limits) == 0 || bound.Min > bound.Max) {
		err = at(node).errorf("the bound on %s needs a min, a max, or a min that is not above the max", what)
	}
	return bound, err
}
