package runner

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gr-undertone/undertone/internal/engine"
)

// Total adds up the counts of several ports.
func Total(ports map[string]*engine.PortCounts) (total engine.PortCounts) {
	for _, port := range ports {
		total.Items += port.Items
		total.Dropped += port.Dropped
		total.Gaps += port.Gaps
		total.Lost += port.Lost
		total.Malformed += port.Malformed
	}
	return total
}

// Summary puts a block's counts on one line.
func Summary(counts engine.Counts) string {
	in, out := Total(counts.Inputs), Total(counts.Outputs)
	parts := slices.Concat(itemsByPort(counts.Inputs, "in"), itemsByPort(counts.Outputs, "out"))
	parts = append(parts, fmt.Sprintf("dropped %d", in.Dropped+out.Dropped))
	if in.Gaps > 0 {
		parts = append(parts, fmt.Sprintf("gaps %d (%d items)", in.Gaps, in.Lost))
	}
	if in.Malformed > 0 {
		parts = append(parts, fmt.Sprintf("malformed %d", in.Malformed))
	}
	for _, name := range slices.Sorted(maps.Keys(counts.Block)) {
		parts = append(parts, fmt.Sprintf("%s %d", name, counts.Block[name]))
	}
	return strings.Join(parts, ", ")
}

// itemsByPort lists the main port, and then each other one that carried something.
func itemsByPort(ports map[string]*engine.PortCounts, main string) []string {
	parts := []string{main + " 0"}
	for _, name := range slices.Sorted(maps.Keys(ports)) {
		if text := fmt.Sprintf("%s %d", name, ports[name].Items); name == main {
			parts[0] = text
		} else if ports[name].Items > 0 {
			parts = append(parts, text)
		}
	}
	return parts
}
