package profile

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/internal/fec/nbldpc"
	"github.com/gr-undertone/undertone/internal/suggest"
	"github.com/gr-undertone/undertone/internal/textfile"
)

// Default names the profile that is used where none is given.
const Default = "n120"

// ErrUnknown is wrapped by the error for a name that is neither built in nor a file.
var ErrUnknown = errors.New("unknown profile")

//go:embed builtin/*.yaml
var builtin embed.FS

// Names lists the built-in profiles, the default first.
func Names() []string { return []string{Default, "n60", "stem", "passed"} }

func builtinText(name string) ([]byte, error) {
	if !slices.Contains(Names(), name) {
		return nil, fmt.Errorf("%w %q%s", ErrUnknown, name, suggest.Hint(name, Names()))
	}
	return builtin.ReadFile("builtin/" + name + ".yaml")
}

// Load returns a built-in profile, or else the one in that file.
func Load(nameOrPath string) (*Profile, error) {
	text, unknown := builtinText(nameOrPath)
	if unknown != nil {
		var err error
		text, err = textfile.Read(nameOrPath)
		if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(nameOrPath, `./\`) {
			return nil, unknown
		} else if err != nil {
			return nil, fmt.Errorf("cannot read the profile: %w", err)
		}
	}
	p, err := parse(text, nameOrPath)
	if err != nil {
		return nil, fmt.Errorf("profile %s: %w", nameOrPath, err)
	}
	return p, nil
}

// FromMatrix returns a profile with no waveform, only the code in a matrix
// file. Groups of payload bits are natural values, at the earliest positions
// that the matrix allows.
func FromMatrix(path string) (*Profile, error) {
	code, err := readMatrix(path)
	if err != nil {
		return nil, err
	}
	return &Profile{Name: filepath.Base(path), Code: code, groups: numbering(code.Field, natural)}, nil
}

func readMatrix(path string) (*nbldpc.Code, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the matrix: %w", err)
	}
	code, err := nbldpc.ParseMatrix(text)
	if err != nil {
		return nil, fmt.Errorf("matrix %s: %w", path, err)
	}
	return code, nil
}
