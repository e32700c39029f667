package flowgraph

import (
	"fmt"
	"os"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/suggest"
	"github.com/gr-undertone/undertone/internal/transport"
)

const arrow = "->"

// The port options that the graph itself acts on.
const (
	formatOption      = "format"
	subscribersOption = "subscribers"
	onFullOption      = "on-full"
	keyOption         = "key"
	tagsOption        = "tags"
	encodingOption    = "encoding"
)

// linkOption is a port option that a connection may carry.
type linkOption struct {
	blocks.Param
	// where describes the connections that fits accepts. The port is the reader of a link between blocks.
	where string
	fits  func(port *Port, outside string) bool
}

func sendsToEndpoint(port *Port, outside string) bool {
	return port.IsOutput && transport.IsEndpoint(outside)
}

var linkOptions = []linkOption{
	{blocks.Param{Name: onFullOption, Kind: blocks.Choice, Choices: []string{"block", "drop"}}, "a connection that is not to a file",
		func(_ *Port, outside string) bool { return outside == "" || transport.IsEndpoint(outside) }},
	{blocks.Param{Name: formatOption, Kind: blocks.Text}, "a file of complex samples", func(port *Port, outside string) bool {
		return port.Type == blocks.Complex && outside != "" && !transport.IsEndpoint(outside)
	}},
	{blocks.Param{Name: keyOption, Kind: blocks.Text}, "a stream on an endpoint",
		func(port *Port, outside string) bool { return port.Type.IsStream() && transport.IsEndpoint(outside) }},
	{blocks.Param{Name: subscribersOption, Kind: blocks.Int, Max: 1e6}, "an output to an endpoint", sendsToEndpoint},
	{blocks.Param{Name: tagsOption, Kind: blocks.Bool}, "a stream to an endpoint",
		func(port *Port, outside string) bool { return port.Type.IsStream() && sendsToEndpoint(port, outside) }},
	{blocks.Param{Name: encodingOption, Kind: blocks.Choice, Choices: []string{"msgpack", "pmt"}}, "frames to an endpoint",
		func(port *Port, outside string) bool { return !port.Type.IsStream() && sendsToEndpoint(port, outside) }},
}

// readConnection takes a chain "a -> b.ref", or a map with from, to and options.
func (b *builder) readConnection(node *yaml.Node) error {
	if node.Kind == yaml.MappingNode {
		known := []string{"from", "to"}
		for _, option := range linkOptions {
			known = append(known, option.Name)
		}
		fields, err := readMapping(node, "a connection", known...)
		if err != nil {
			return err
		}
		if !fields.has("from") || !fields.has("to") {
			return at(node).errorf("a connection needs both from and to")
		}
		return b.connect(at(fields.values["from"]), at(fields.values["to"]), fields)
	}
	ends := strings.Split(node.Value, arrow)
	if len(ends) < 2 {
		return at(node).errorf("expected a connection such as \"source -> filter.in\"; put one that begins with -, @ or > in quotes")
	}
	for i := range ends[1:] {
		if err := b.connect(value{text: ends[i], line: node.Line}, value{text: ends[i+1], line: node.Line}, mapping{}); err != nil {
			return err
		}
	}
	return nil
}

// isOutside tells an endpoint or a file from a port, so that a mistyped block never becomes a file.
func isOutside(end string) bool {
	return end == Standard || strings.HasPrefix(end, "$") || strings.ContainsAny(end, `/\`)
}

func (b *builder) connect(from, to value, fields mapping) error {
	from.text, to.text = strings.TrimSpace(from.text), strings.TrimSpace(to.text)
	switch {
	case isOutside(from.text) && isOutside(to.text):
		return from.errorf("neither %s nor %s is a block", from.text, to.text)
	case isOutside(from.text):
		return b.tie(to, from, false, fields)
	case isOutside(to.text):
		return b.tie(from, to, true, fields)
	}
	writer, err := b.port(from, true)
	if err != nil {
		return err
	}
	reader, err := b.port(to, false)
	if err != nil {
		return err
	}
	options, err := b.readOptions(fields, reader, "")
	if err != nil {
		return err
	}
	return join(writer, reader, to, options)
}

func (b *builder) blockHint(name string) string { return suggest.Hint(name, nodeNames(b.stage.Nodes)) }

// port finds BLOCK.PORT, or a block's first port on that side.
func (b *builder) port(name value, isOutput bool) (*Port, error) {
	blockName, portName, isNamed := strings.Cut(name.text, ".")
	node := findNode(b.stage.Nodes, blockName)
	if node == nil {
		hint := b.blockHint(blockName)
		if isNamed && !strings.HasSuffix(hint, "?") {
			hint += "; a file is written ./" + name.text
		}
		return nil, name.errorf("there is no block %q%s", blockName, hint)
	}
	ports, side := node.Inputs, "input"
	if isOutput {
		ports, side = node.Outputs, "output"
	}
	var names []string
	for _, port := range ports {
		if names = append(names, port.Name); port.Name == portName || (!isNamed && port.Name != blocks.ControlPort) {
			return port, nil
		}
	}
	if !isNamed {
		return nil, name.errorf("block %s (%s) has no %s", node.Name, node.Spec.Name, side)
	}
	return nil, name.errorf("block %s (%s) has no %s %q%s", node.Name, node.Spec.Name, side, portName, suggest.Hint(portName, names))
}

func join(writer, reader *Port, place value, options map[string]string) error {
	switch {
	case !reader.Type.Accepts(writer.Type):
		return place.errorf("%s sends %s, and %s takes %s", writer, describeType(writer.Type), reader, describeType(reader.Type))
	case writer.Length != reader.Length && !writer.Node.lengthsUnknown && !reader.Node.lengthsUnknown:
		return place.errorf("%s sends vectors of length %d, and %s takes vectors of length %d", writer, writer.Length, reader, reader.Length)
	}
	if err := reader.claim(place, options); err != nil {
		return err
	}
	reader.Writer, writer.Readers = writer, append(writer.Readers, reader)
	return nil
}

func describeType(t blocks.Type) string {
	switch {
	case t.IsStream():
		return "a " + t.Name + " stream"
	case t == blocks.AnyFrame:
		return "frames"
	}
	return t.Name + " frames"
}

// claim gives a port its one writer or its one endpoint.
func (p *Port) claim(place value, options map[string]string) error {
	if p.Outside != "" || p.Writer != nil {
		rule := map[bool]string{false: "an input has one source", true: "an output has one endpoint, which many can subscribe to"}
		return place.errorf("%s is connected already, on line %d; %s", p, p.link.line, rule[p.IsOutput])
	}
	p.link, p.Options = place, options
	return nil
}

// tie connects a port to an endpoint, a file or Standard.
func (b *builder) tie(name, outside value, isOutput bool, fields mapping) error {
	port, err := b.port(name, isOutput)
	if err != nil {
		return err
	}
	if outside, err = b.expand(outside); err != nil || outside.text == "" {
		return err // an empty variable leaves the port unconnected
	}
	options, err := b.readOptions(fields, port, outside.text)
	if err != nil {
		return err
	}
	if transport.IsEndpoint(outside.text) {
		if _, err := transport.ParseEndpoint(outside.text, isOutput); err != nil {
			return outside.errorf("%v", err)
		}
	} else if outside.text, err = b.path(outside); err != nil {
		return err
	} else if isOutput {
		b.files = append(b.files, fileLink{port, outside, options})
		return nil
	} else if err := b.checkReadable(outside); err != nil && b.isHere(port.Node) {
		return err
	}
	if _, taken := port.Node.Spec.Param(formatOption); taken && options[formatOption] != "" {
		return outside.errorf("%s has a format of its own; read the file with a file-source", port.Node.Name)
	}
	if err := port.claim(outside, options); err != nil {
		return err
	}
	port.Outside = outside.text
	return nil
}

func (b *builder) checkReadable(path value) error {
	if _, err := os.Stat(capture.DataPath(path.text)); err != nil && path.text != Standard && b.policy == filesNeeded {
		return value{line: path.line}.errorf("%s", strings.TrimPrefix(err.Error(), "stat "))
	}
	return nil
}

func (b *builder) readOptions(fields mapping, port *Port, outside string) (map[string]string, error) {
	options := map[string]string{}
	for _, option := range linkOptions {
		node := fields.values[option.Name]
		if node == nil {
			continue
		}
		given, err := b.text(node)
		if err != nil {
			return nil, err
		} else if given.text == "" {
			continue
		}
		parsed, err := b.parse(node, option.Param)
		if err != nil {
			return nil, err
		}
		if !option.fits(port, outside) {
			return nil, given.errorf("%s applies only to %s", option.Name, option.where)
		}
		if _, err := capture.ParseFormat(given.text); err != nil && option.Name == formatOption {
			return nil, given.errorf("%v", err)
		}
		options[option.Name] = fmt.Sprint(parsed)
	}
	return options, nil
}
