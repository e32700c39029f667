package blocks

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gr-undertone/undertone/internal/suggest"
)

var registry = map[string]*Spec{}

// Register adds a block. Call it from init: a repeated name is a programming error.
func Register(spec Spec) {
	if _, taken := registry[spec.Name]; taken {
		panic("blocks: " + spec.Name + " is registered twice")
	}
	registry[spec.Name] = &spec
}

// Lookup returns the block with that name.
func Lookup(name string) (*Spec, error) {
	if spec, ok := registry[name]; ok {
		return spec, nil
	}
	return nil, fmt.Errorf("unknown block %q%s", name, suggest.Hint(name, slices.Sorted(maps.Keys(registry))))
}

// All returns the registered blocks, by name.
func All() []*Spec {
	var specs []*Spec
	for _, name := range slices.Sorted(maps.Keys(registry)) {
		specs = append(specs, registry[name])
	}
	return specs
}
