package runner

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/capture"
	"github.com/gr-undertone/undertone/internal/outfile"
	"github.com/gr-undertone/undertone/internal/transport"
)

// fileUse is one file that a port or a parameter names.
type fileUse struct {
	user, path string
	// isState marks a parameter's file that the block may both load and save, such as weights.
	isState bool
}

// checkOverwrites refuses a run in which an output would spoil an input or another output.
func checkOverwrites(instance *blocks.Instance, ports map[string]PortConfig) error {
	read, written := fileUses(instance, ports)
	for i, out := range written {
		for _, in := range read {
			if outfile.Overwrites(out.path, in.path) && !(out.isState && in.isState) {
				return fmt.Errorf("output %s would overwrite input %s: both are %s", out.user, in.user, named(out.path, in.path))
			}
		}
		for _, other := range written[:i] {
			if out.path != "-" && out.path != os.DevNull && (outfile.Same(out.path, other.path) || absolute(out.path) == absolute(other.path)) {
				return fmt.Errorf("outputs %s and %s would both write %s", other.user, out.user, out.path)
			}
		}
	}
	return nil
}

func fileUses(instance *blocks.Instance, ports map[string]PortConfig) (read, written []fileUse) {
	add := func(uses *[]fileUse, user, target string, files func(string) []string, isState bool) {
		if target != "" && !transport.IsEndpoint(target) {
			for _, path := range files(target) {
				*uses = append(*uses, fileUse{user, path, isState})
			}
		}
	}
	for _, port := range instance.Inputs {
		add(&read, port.Name, ports[port.Name].Target, capture.Files, false)
	}
	for _, port := range instance.Outputs {
		add(&written, port.Name, ports[port.Name].Target, capture.WrittenFiles, false)
	}
	for _, param := range instance.Spec.Params {
		switch target, isMain := instance.Values.Text(param.Name), param.Name == "path"; {
		case param.Kind != blocks.Path && param.Name != "profile":
		case slices.Contains(param.Choices, target): // built in, whatever files have its name
		case instance.Spec.Writes(param):
			add(&written, param.Name, target, capture.WrittenFiles, !isMain)
		default:
			add(&read, param.Name, target, capture.Files, strings.HasPrefix(param.Name, "load"))
		}
	}
	return read, written
}

// named prefers a file's name to the "-" that the shell has led to it.
func named(path, other string) string {
	if path == "-" {
		return other
	}
	return path
}

func absolute(path string) string {
	path, _ = filepath.Abs(path)
	return path
}
