package blocks

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Type is what a port carries: a stream of items, or frames.
type Type struct {
	Name string
	// ItemSize is the size in bytes of one stream element, and 0 for frames.
	ItemSize int
	// Data names the frame field that travels as a PDU's vector, if any.
	Data string
}

// The port types.
var (
	Complex = Type{Name: "complex", ItemSize: 8}
	Float   = Type{Name: "float", ItemSize: 4}
	Byte    = Type{Name: "byte", ItemSize: 1}

	Payload     = Type{Name: "payload", Data: "payload"}
	Codeword    = Type{Name: "codeword", Data: "symbols"}
	Candidate   = Type{Name: "candidate", Data: "samples"}
	Likelihoods = Type{Name: "likelihoods", Data: "llr"}
	Stats       = Type{Name: "stats"}
	Control     = Type{Name: "control"}
	// AnyFrame is an input that takes frames of every type.
	AnyFrame = Type{Name: "frame", Data: "payload"}
)

// IsStream reports whether the type is a stream of items.
func (t Type) IsStream() bool { return t.ItemSize > 0 }

// Accepts reports whether an input of type t can be fed by an output of type from.
func (t Type) Accepts(from Type) bool {
	return t == from || (t == AnyFrame && !from.IsStream())
}

// ControlPort is the input that every block with a live parameter gains.
const ControlPort = "control"

// DefaultLead is how many items an input may run ahead when its port does not say.
const DefaultLead = 1 << 20

// Port declares an input or an output.
type Port struct {
	Name, Summary string
	Type          Type
	// Optional ports may stay unconnected, and never hold up the others.
	Optional bool
	// Width names the integer parameter that gives an item's vector length.
	// Empty means 1. A block that is a [Sizer] has the last word.
	Width string
	// Sized says that the block is a [Sizer] for this port, so GRC asks the user for its length.
	Sized bool
	// Repeat names the integer parameter that gives the number of such ports.
	// They are called name, name2, name3 and so on.
	Repeat string
	// Lead is how many items this input may run ahead of the others; 0 is DefaultLead.
	Lead int
}

// Spec declares a block.
type Spec struct {
	Name string
	// Family groups blocks in listings: qcsp, coding, duplex, mimo, stream.
	Family string
	// Summary is one line; Doc is plain paragraphs; Example is a command line.
	Summary, Doc, Example string
	// The first input is the main one: the block ends when it ends, and other
	// stream inputs are aligned with it.
	Inputs, Outputs []Port
	Params          []Param
	// PassTags carries the main input's tags and gaps to the same item of each
	// stream output, or to the item that a [TagMapper] names.
	PassTags bool
	// Delay names the integer parameter that gives how many items the block
	// emits before it reads any. Only such a block may close a cycle.
	Delay string
	// New checks the values and builds the block. It may read files, but must
	// change nothing: flowgraph checks call it too. See [Starter].
	New func(Values) (Block, error)
}

// Param returns the parameter with that name.
func (s *Spec) Param(name string) (Param, bool) {
	i := slices.IndexFunc(s.Params, func(p Param) bool { return p.Name == name })
	if i < 0 {
		return Param{}, false
	}
	return s.Params[i], true
}

// Writes reports whether the block writes the file that a parameter names: a
// sink's path, or one whose name begins with save. It only reads any other.
func (s *Spec) Writes(param Param) bool {
	return param.Kind == Path && (strings.HasPrefix(param.Name, "save") || (param.Name == "path" && len(s.Outputs) == 0))
}

// DeclaredInputs returns Inputs, and the control port if a parameter is live.
func (s *Spec) DeclaredInputs() []Port {
	if !slices.ContainsFunc(s.Params, func(p Param) bool { return p.Live }) {
		return s.Inputs
	}
	return append(slices.Clone(s.Inputs), Port{
		Name: ControlPort, Type: Control, Optional: true,
		Summary: "new values for live parameters; the field `at` names the offset at which they apply",
	})
}

// CopyName returns the name of a repeated port's copy, counted from 1.
func (p Port) CopyName(number int) string {
	if number == 1 {
		return p.Name
	}
	return p.Name + strconv.Itoa(number)
}

// BoundPort is a port of one block instance, with its vector length known.
type BoundPort struct {
	Port
	Length int
}

// ItemBytes returns the size of one whole item.
func (p BoundPort) ItemBytes() int { return p.Type.ItemSize * p.Length }

// Instance is a block built from its declaration.
type Instance struct {
	Spec            *Spec
	Values          Values
	Block           Block
	Inputs, Outputs []BoundPort
}

// Build parses the settings, builds the block and works out its ports.
func (s *Spec) Build(settings map[string]string) (*Instance, error) {
	values, err := s.Parse(settings)
	if err != nil {
		return nil, err
	}
	block, err := s.New(values)
	if err != nil {
		return nil, err
	}
	instance := &Instance{Spec: s, Values: values, Block: block}
	if instance.Inputs, err = instance.bind(s.DeclaredInputs()); err != nil {
		return nil, err
	}
	if instance.Outputs, err = instance.bind(s.Outputs); err != nil {
		return nil, err
	}
	return instance, nil
}

func (in *Instance) bind(declared []Port) ([]BoundPort, error) {
	var ports []BoundPort
	for _, port := range declared {
		length, copies := 1, 1
		if port.Width != "" {
			length = in.Values.Int(port.Width)
		}
		if sizer, ok := in.Block.(Sizer); ok && port.Type.IsStream() {
			length = sizer.Width(port.Name)
		}
		if length < 1 {
			return nil, fmt.Errorf("port %s has a vector length of %d; it needs at least 1", port.Name, length)
		}
		if port.Repeat != "" {
			copies = in.Values.Int(port.Repeat)
		}
		for number := 1; number <= copies; number++ {
			bound := BoundPort{Port: port, Length: length}
			bound.Name = port.CopyName(number)
			ports = append(ports, bound)
		}
	}
	return ports, nil
}
