package grcfiles

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/grc"
	"github.com/gr-undertone/undertone/internal/logline"
	"github.com/gr-undertone/undertone/internal/outfile"
)

// Paths inside the install folder.
const (
	packageDir = "undertone"
	// ExamplesDir holds the example flowgraphs.
	ExamplesDir = packageDir + "/examples"
	recordName  = packageDir + "/installed.json"
	copyName    = packageDir + "/blockrunner"
)

const (
	recordVersion = 1
	pathFileName  = "undertone.pth"
)

// record tells the launcher where the binary is, and Uninstall what to remove.
type record struct {
	Version int    `json:"version"`
	Binary  string `json:"binary"`
	// Files holds the SHA-256 of each file, by its path inside the folder.
	Files map[string]string `json:"files"`
	// PathFile puts the folder on Python's search path.
	PathFile string `json:"path_file,omitempty"`
}

// ErrNotInstalled is the result of Uninstall where there is nothing to remove.
var ErrNotInstalled = errors.New("nothing is installed")

// Installed says what Install did.
type Installed struct {
	Binary string
	// Kept lists examples that the user has changed, and that were left as they are.
	Kept []string
}

// Install writes the definitions, the launcher and the examples into dir, in
// place of an earlier install, and checks that the launcher works there. With a
// siteDir, it also lets a plain `import undertone` find them.
func Install(radio *GNURadio, dir, siteDir, binary string) (Installed, error) {
	// A line break would let the rest of the name run as code, from Python's path file.
	if dir != logline.Printable(dir) {
		return Installed{}, fmt.Errorf("%q has a control character or is not UTF-8; choose another folder", dir)
	}
	files, err := contents(dir)
	if err != nil {
		return Installed{}, err
	}
	next := record{Version: recordVersion, Binary: binary, Files: map[string]string{}}
	// What `go run` builds is soon deleted, and so is a copy from an earlier install.
	if strings.Contains(binary, "go-build") || binary == filepath.Join(dir, copyName) {
		if files[copyName], err = os.ReadFile(binary); err != nil {
			return Installed{}, err
		}
		next.Binary = filepath.Join(dir, copyName)
	}
	kept, err := Uninstall(dir)
	if errors.Is(err, ErrNotInstalled) || errors.Is(err, errDamaged) {
		err = nil
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		next.Files[name] = digest(files[name])
		target := filepath.Join(dir, name)
		if older, readErr := os.ReadFile(target); isExample(name) && readErr == nil && digest(older) != next.Files[name] {
			kept = append(kept, target)
		} else if err == nil {
			err = write(target, files[name])
		}
	}
	if err == nil && files[copyName] != nil {
		err = os.Chmod(next.Binary, 0o755)
	}
	if err == nil && siteDir != "" {
		next.PathFile = filepath.Join(siteDir, pathFileName)
		err = write(next.PathFile, []byte(dir+"\n"))
	}
	if err == nil {
		text, _ := json.MarshalIndent(next, "", "  ")
		err = write(filepath.Join(dir, recordName), append(text, '\n'))
	}
	if err != nil {
		return Installed{}, err
	}
	if err := check(radio, dir); err != nil {
		Uninstall(dir) // blocks that show in GRC and then fail are worse than none
		return Installed{}, err
	}
	slices.Sort(kept)
	return Installed{Binary: next.Binary, Kept: slices.Compact(kept)}, nil
}

// Packaged reports whether the binary came in the system's package, and where that keeps the examples.
func Packaged(binary string) (examples string, found bool) {
	examples = filepath.Join(filepath.Dir(binary), "..", "share", "gr-undertone", "examples")
	_, err := os.Stat(examples)
	return examples, err == nil
}

func contents(dir string) (map[string][]byte, error) {
	files := map[string][]byte{}
	for _, spec := range blocks.All() {
		files[DefinitionName(spec)] = Definition(spec, dir)
	}
	return files, fs.WalkDir(grc.Files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			target := name
			if path.Ext(name) == ".grc" {
				target = path.Join(ExamplesDir, path.Base(name))
			}
			files[target], err = grc.Files.ReadFile(name)
		}
		return err
	})
}

func write(target string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return err
	}
	return outfile.Write(target, data)
}

// check imports the launcher as a generated program does, and builds a block with it.
func check(radio *GNURadio, dir string) error {
	const script = `import site; site.addsitedir(sys.argv[1]); import undertone; undertone.Block("add"); print(undertone.__file__)`
	imported, err := runPython(radio.Python, script, dir)
	switch want := filepath.Join(dir, packageDir, "__init__.py"); {
	case err != nil && strings.Contains(err.Error(), "'zmq'"):
		return fmt.Errorf("%s has no module zmq; install python3-zmq or pyzmq", radio.Python)
	case err != nil:
		return fmt.Errorf("the blocks do not work in %s: %w", radio.Python, err)
	case !outfile.Same(imported, want):
		return fmt.Errorf("%s imports %s instead; uninstall that copy or its package, or take it off PYTHONPATH", radio.Python, filepath.Dir(imported))
	}
	return nil
}
