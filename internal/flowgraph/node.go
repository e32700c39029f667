package flowgraph

import (
	"errors"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/gr-undertone/undertone/blocks"
)

// The keys of a block that are not its parameters.
const (
	typeKey         = "type"
	inputTimeoutKey = "input-timeout"
)

// filePolicy says what a missing file means.
type filePolicy int

const (
	filesNeeded  filePolicy = iota
	filesToCome             // an earlier stage may write them
	filesIgnored            // they are on another machine, or only an outline is wanted
)

// errNotYet is a block that reads a file which an earlier stage may write.
var errNotYet = errors.New("the stage cannot be checked yet")

func findNode(nodes []*Node, name string) *Node {
	if i := slices.IndexFunc(nodes, func(n *Node) bool { return n.Name == name }); i >= 0 {
		return nodes[i]
	}
	return nil
}

func nodeNames(nodes []*Node) (names []string) {
	for _, node := range nodes {
		if !node.Added {
			names = append(names, node.Name)
		}
	}
	return names
}

func (s *scope) readNode(name value, body *yaml.Node) (*Node, error) {
	if !validName.MatchString(name.text) {
		return nil, name.errorf("%q cannot name a block: use letters, digits, _ and -", name.text)
	}
	given, err := s.nodeSettings(name, body)
	if err != nil {
		return nil, err
	}
	n := &Node{Name: name.text, Settings: map[string]string{}, declared: name, origins: given}
	if n.Spec, err = blocks.Lookup(given[typeKey].text); err != nil {
		return nil, given[typeKey].errorf("%v", err)
	}
	if n.host, err = s.findHost(given[hostKey]); err != nil {
		return nil, err
	}
	for key, setting := range given {
		param, _ := n.Spec.Param(key)
		switch {
		case key == typeKey || key == hostKey:
		case key == inputTimeoutKey:
			timeout, err := parseDuration(setting)
			if n.InputTimeout = &timeout; err != nil {
				return nil, err
			}
		case namesFile(param, setting.text):
			if n.Settings[key], err = s.path(setting); err != nil {
				return nil, err
			}
		default:
			n.Settings[key] = setting.text
		}
	}
	if _, err := n.Spec.Parse(n.Settings); err != nil {
		return nil, n.locate(err)
	}
	return n, nil
}

// namesFile also takes a text with suggestions, such as a profile, whose value looks like a file.
func namesFile(param blocks.Param, text string) bool {
	mayBeFile := param.Kind == blocks.Text && len(param.Choices) > 0 && strings.ContainsAny(text, `./\`)
	return text != "" && (param.Kind == blocks.Path || mayBeFile) && !slices.Contains(param.Choices, text)
}

// nodeSettings returns what the file and the caller say about a block. Its type is its name unless they say.
func (s *scope) nodeSettings(name value, body *yaml.Node) (_ map[string]value, err error) {
	given := map[string]value{typeKey: name}
	if body.Kind == yaml.ScalarNode && !isNull(body) {
		if given[typeKey], err = s.text(body); err != nil {
			return nil, err
		}
		body = nil
	}
	fields, err := readMapping(body, "block "+name.text)
	if err != nil {
		return nil, err
	}
	for _, key := range fields.keys {
		setting, err := s.text(fields.values[key.text])
		if err != nil {
			return nil, err
		}
		setting.line = key.line
		given[key.text] = setting
	}
	for key, setting := range s.settings {
		if param, ok := strings.CutPrefix(key, name.text+"."); ok {
			given[param] = setting
		}
	}
	return given, nil
}

// locate points a block's error at its parameter's line, or else at its own.
func (n *Node) locate(err error) error {
	place := n.declared
	if wrong := new(blocks.ParamError); errors.As(err, &wrong) {
		if origin, ok := n.origins[wrong.Param]; ok {
			place = origin
		}
	} else {
		for _, key := range slices.Sorted(maps.Keys(n.Settings)) {
			if param, _ := n.Spec.Param(key); namesFile(param, n.Settings[key]) && strings.Contains(err.Error(), n.Settings[key]) {
				place = value{line: n.origins[key].line} // a bad file is a failure, not a wrong call
			}
		}
	}
	return place.errorf("block %s: %v", n.Name, err)
}

func (n *Node) namesFiles() bool {
	return slices.ContainsFunc(n.Spec.Params, func(param blocks.Param) bool { return namesFile(param, n.Settings[param.Name]) })
}

// unsized stands in for a block that cannot be built, so that its ports can be named.
type unsized struct{}

func (unsized) Width(string) int { return 1 }

// instantiate returns a copy of the node that has its ports.
func (n Node) instantiate(files filePolicy) (*Node, error) {
	instance, err := n.Spec.Build(n.Settings)
	// A file of the same name here says nothing about the one there.
	if n.lengthsUnknown = files == filesIgnored && n.namesFiles(); n.lengthsUnknown && err != nil {
		hollow := *n.Spec
		hollow.New = func(blocks.Values) (blocks.Block, error) { return unsized{}, nil }
		instance, err = hollow.Build(n.Settings)
	}
	if files == filesToCome && errors.Is(err, fs.ErrNotExist) {
		return nil, errNotYet
	} else if err != nil {
		return nil, n.locate(err)
	}
	n.delay = instance.Values.Int(n.Spec.Delay)
	for _, port := range instance.Inputs {
		n.Inputs = append(n.Inputs, &Port{BoundPort: port, Node: &n, Options: map[string]string{}})
	}
	for _, port := range instance.Outputs {
		n.Outputs = append(n.Outputs, &Port{BoundPort: port, Node: &n, Options: map[string]string{}, IsOutput: true})
	}
	return &n, nil
}
