package grcfiles

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
)

// GNURadio is what an installation of GNU Radio says about itself.
type GNURadio struct {
	Python  string
	Version string
	// UserBlocks is GRC's folder for the user's own blocks, and BlockPaths all that it searches.
	UserBlocks string
	BlockPaths []string
	// UserSite is where Python looks for the user's modules; empty if it does not.
	UserSite string
}

// The folder depends on the version and on the environment, so GRC is asked.
const probeScript = `
import json, site, sys
from gnuradio import gr
from gnuradio.grc.core.Config import Config
config = Config(gr.version(), prefs=gr.prefs())
print(json.dumps({
    "Python": sys.executable, "Version": gr.version(),
    "UserBlocks": config.hier_block_lib_dir, "BlockPaths": config.block_paths,
    "UserSite": site.getusersitepackages() if site.ENABLE_USER_SITE else "",
}))`

// Find returns the GNU Radio of that Python or, if it is empty, the one that GRC runs on.
func Find(python string) (*GNURadio, error) {
	candidates := []string{python}
	if python == "" {
		candidates = append(companionInterpreters(), "python3", "/usr/bin/python3")
	}
	var firstErr error
	for _, candidate := range candidates {
		answer, err := runPython(candidate, probeScript)
		found := &GNURadio{}
		if err == nil {
			if err = json.Unmarshal([]byte(answer), found); err == nil {
				return found, nil
			}
		}
		if firstErr == nil {
			firstErr = fmt.Errorf("%s: %w", candidate, err)
		}
	}
	return nil, fmt.Errorf("found no GNU Radio Companion (%w); install it, or name its Python with --python", firstErr)
}

// companionInterpreters reads the first line of GRC's own scripts.
func companionInterpreters() (interpreters []string) {
	for _, program := range []string{"gnuradio-companion", "grcc"} {
		path, _ := exec.LookPath(program)
		script, _ := os.ReadFile(path)
		line, _, _ := bytes.Cut(script, []byte("\n"))
		if command, isScript := strings.CutPrefix(string(line), "#!"); isScript {
			for word := range strings.FieldsSeq(command) {
				if strings.Contains(word, "python") {
					interpreters = append(interpreters, word)
				}
			}
		}
	}
	return interpreters
}

// runPython returns the last line that a script prints, or the last of its complaints.
func runPython(python, script string, args ...string) (string, error) {
	// Without its first entry, the search path does not hold the current folder.
	output, err := exec.Command(python, append([]string{"-B", "-c", "import sys; sys.path = [p for p in sys.path if p]\n" + script}, args...)...).Output()
	if exit := new(exec.ExitError); errors.As(err, &exit) && len(exit.Stderr) > 0 {
		return "", errors.New(lastLine(exit.Stderr))
	}
	return lastLine(output), err
}

func lastLine(text []byte) string {
	text = bytes.TrimSpace(text)
	return string(text[bytes.LastIndexByte(text, '\n')+1:])
}
