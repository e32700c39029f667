// Package all registers every experiment.
package all

// One line a family.
import (
	_ "github.com/gr-undertone/undertone/internal/sim/coding"
	_ "github.com/gr-undertone/undertone/internal/sim/duplex"
	_ "github.com/gr-undertone/undertone/internal/sim/mimo"
	_ "github.com/gr-undertone/undertone/internal/sim/ofdm"
	_ "github.com/gr-undertone/undertone/internal/sim/qcsp"
)
