package flowgraph

import (
	"cmp"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/flowgraphs"
	"github.com/gr-undertone/undertone/internal/suggest"
)

const (
	scratchVariable = "scratch"
	folderPrefix    = "undertone-files-"
)

var (
	validName = regexp.MustCompile(`^[A-Za-z_][\w-]*$`)
	reference = regexp.MustCompile(`\$(?:\$|\{([^}]*)\}|(\w+))`)
)

// scope gives a graph's text its meaning: it knows the variables, and where paths lead.
type scope struct {
	source    Source
	settings  map[string]value
	variables map[string]value
	hosts     []*host
	// expanded counts the bytes of all values so far.
	expanded int
	// folder holds all that a run leaves behind. It is made when it is first needed.
	folder string
}

func (s *scope) readSettings(settings []string) error {
	s.settings = map[string]value{}
	for _, setting := range settings {
		key, text, ok := strings.Cut(setting, "=")
		given := value{text: text, setting: setting, typed: true}
		if !ok {
			return value{setting: cmp.Or(setting, `""`)}.errorf("expected VARIABLE=VALUE or BLOCK.PARAMETER=VALUE")
		}
		s.settings[strings.TrimSpace(key)] = given
	}
	return nil
}

func (s *scope) readVariables(node *yaml.Node) error {
	declared, err := readMapping(node, "variables")
	if err != nil {
		return err
	}
	s.variables = map[string]value{}
	for _, name := range declared.keys {
		if !validName.MatchString(name.text) || name.text == scratchVariable {
			return name.errorf("%q cannot name a variable: use letters, digits, _ and -, and not %s", name.text, scratchVariable)
		}
		variable, isSet := s.settings[name.text]
		if !isSet {
			if variable, err = s.text(declared.values[name.text]); err != nil {
				return err
			}
		}
		s.variables[name.text] = variable
	}
	return nil
}

func (s *scope) variableNames() []string {
	return append(slices.Sorted(maps.Keys(s.variables)), scratchVariable)
}

// text reads a node, with its variables replaced.
func (s *scope) text(node *yaml.Node) (value, error) {
	var text strings.Builder
	if err := writeText(&text, node, 0); err != nil {
		return value{}, err
	}
	return s.expand(value{text: text.String(), line: node.Line})
}

func (s *scope) expand(raw value) (value, error) {
	result, done := value{line: raw.line}, 0
	var text strings.Builder
	for _, match := range reference.FindAllStringIndex(raw.text, -1) {
		variable, err := s.lookUp(raw, strings.Trim(raw.text[match[0]+1:match[1]], "{}"))
		if err != nil {
			return result, err
		}
		result.setting = cmp.Or(result.setting, variable.setting)
		result.typed = result.typed || (match[0] == 0 && variable.typed)
		text.WriteString(raw.text[done:match[0]] + variable.text)
		if done = match[1]; text.Len() > maxText {
			return result, raw.errorf("the value is over the limit of %d MiB", maxText>>20)
		}
	}
	result.text = text.String() + raw.text[done:]
	if s.expanded += len(result.text); s.expanded > maxAllText {
		return result, raw.errorf("the values are over the limit of %d MiB in all", maxAllText>>20)
	}
	return result, nil
}

func (s *scope) lookUp(user value, name string) (value, error) {
	if variable, ok := s.variables[name]; ok {
		return variable, nil
	}
	switch kept := s.settings[name]; {
	case name == "$":
		return value{text: "$"}, nil
	case name != scratchVariable:
		return value{}, user.errorf("unknown variable %q%s", name, suggest.Hint(name, s.variableNames()))
	case kept.text != "":
		return value{text: kept.text, typed: true}, os.MkdirAll(kept.text, 0o777)
	}
	folder, err := s.private(scratchVariable)
	return value{text: folder}, err
}

// parse reads a node as a value of the parameter's kind.
func (s *scope) parse(node *yaml.Node, param blocks.Param) (any, error) {
	given, err := s.text(node)
	if err != nil {
		return nil, err
	}
	parsed, err := param.Parse(given.text)
	if err != nil {
		return nil, given.errorf("%s", strings.TrimPrefix(err.Error(), "parameter "))
	}
	return parsed, nil
}

// values reads those of the parameters that the map has.
func (s *scope) values(m mapping, params ...blocks.Param) (values blocks.Values, err error) {
	values = blocks.Values{}
	for _, param := range params {
		if m.has(param.Name) {
			if values[param.Name], err = s.parse(m.values[param.Name], param); err != nil {
				return nil, err
			}
		}
	}
	return values, nil
}

// private returns a folder that lasts until the graph is closed.
func (s *scope) private(name string) (_ string, err error) {
	if s.folder == "" {
		temporary, _ := filepath.Abs(os.TempDir())
		if s.folder, err = os.MkdirTemp(temporary, folderPrefix); err != nil {
			return "", err
		}
	}
	folder := filepath.Join(s.folder, name)
	return folder, os.MkdirAll(folder, 0o700)
}

// path resolves a file's name. One in the graph is relative to the graph's own file.
func (s *scope) path(name value) (string, error) {
	switch {
	case name.typed || name.text == "" || name.text == Standard || filepath.IsAbs(name.text):
		return name.text, nil
	case !s.source.builtIn:
		// A bare name could be taken for Standard, or for a built-in profile.
		if joined := filepath.Join(filepath.Dir(s.source.Name), name.text); joined != filepath.Base(joined) {
			return joined, nil
		}
		return "." + string(filepath.Separator) + filepath.Clean(name.text), nil
	}
	// The blocks are other processes, so they need a copy of an embedded file.
	embedded := path.Join(path.Dir(s.source.Name), name.text)
	if _, err := fs.Stat(flowgraphs.Files, embedded); err != nil {
		return name.text, nil
	}
	folder, err := s.private("built-in")
	if err != nil {
		return "", err
	}
	if entries, _ := os.ReadDir(folder); len(entries) == 0 {
		err = os.CopyFS(folder, flowgraphs.Files)
	}
	return filepath.Join(folder, embedded), err
}
