// Package all registers every block. Import it for that effect.
package all

import (
	_ "github.com/gr-undertone/undertone/blocks/coding"
	_ "github.com/gr-undertone/undertone/blocks/duplex"
	_ "github.com/gr-undertone/undertone/blocks/mimo"
	_ "github.com/gr-undertone/undertone/blocks/ofdm"
	_ "github.com/gr-undertone/undertone/blocks/qcsp"
	_ "github.com/gr-undertone/undertone/blocks/stream"
)
