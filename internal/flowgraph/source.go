package flowgraph

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/gr-undertone/undertone/flowgraphs"
	"github.com/gr-undertone/undertone/internal/suggest"
	"github.com/gr-undertone/undertone/internal/textfile"
)

const extension = ".yaml"

// Source is a flowgraph's file, or a built-in graph.
type Source struct {
	// Name is the file's path, or the built-in graph's name.
	Name    string
	builtIn bool
}

// Text returns the YAML.
func (s Source) Text() ([]byte, error) {
	if s.builtIn {
		return fs.ReadFile(flowgraphs.Files, s.Name+extension)
	}
	return textfile.Read(s.Name)
}

// Absolute returns a name by which [Find] finds the graph from any folder.
func (s Source) Absolute() string {
	if full, err := filepath.Abs(s.Name); err == nil && !s.builtIn {
		return full
	}
	return s.Name
}

// BuiltIn returns the built-in graphs, by name.
func BuiltIn() []Source {
	var sources []Source
	fs.WalkDir(flowgraphs.Files, ".", func(file string, _ fs.DirEntry, err error) error {
		if name, isGraph := strings.CutSuffix(file, extension); isGraph {
			sources = append(sources, Source{Name: name, builtIn: true})
		}
		return err
	})
	return sources
}

// Named returns the built-in graph with that name, whatever files there are.
func Named(name string) Source { return Source{Name: name, builtIn: true} }

// Find returns the file with that name, or else the built-in graph.
func Find(name string) (Source, error) {
	info, err := os.Stat(name)
	if err == nil && !info.IsDir() {
		return Source{Name: name}, nil
	}
	var names []string
	for _, source := range BuiltIn() {
		if names = append(names, source.Name); source.Name == name {
			return source, nil
		}
	}
	switch {
	case err == nil:
		return Source{}, fmt.Errorf("%s is a folder; name one flowgraph", name)
	case !errors.Is(err, fs.ErrNotExist) || filepath.Ext(name) != "":
		return Source{}, fmt.Errorf("%s: %w", name, errors.Unwrap(err))
	}
	return Source{}, fmt.Errorf("%q is neither a file nor a built-in flowgraph%s", name, suggest.Hint(name, names))
}

// FindAll is Find that also takes a folder, or a folder of built-in graphs, with all below it.
func FindAll(name string) ([]Source, error) {
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return graphsBelow(name)
	}
	source, err := Find(name)
	if err == nil {
		return []Source{source}, nil
	}
	var sources []Source
	for _, source := range BuiltIn() {
		if path.Dir(source.Name) == strings.TrimSuffix(name, "/") {
			sources, err = append(sources, source), nil
		}
	}
	return sources, err
}

func graphsBelow(folder string) ([]Source, error) {
	var sources []Source
	err := fs.WalkDir(os.DirFS(folder), ".", func(file string, entry fs.DirEntry, err error) error {
		if err != nil {
			return fmt.Errorf("%s: %w", folder, err)
		}
		switch hidden, kind := file != "." && strings.HasPrefix(entry.Name(), "."), strings.ToLower(path.Ext(file)); {
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.IsDir() && (kind == extension || kind == ".yml"):
			sources = append(sources, Source{Name: filepath.Join(folder, file)})
		}
		return nil
	})
	if err == nil && len(sources) == 0 {
		err = fmt.Errorf("%s holds no %s file", folder, extension)
	}
	return sources, err
}
