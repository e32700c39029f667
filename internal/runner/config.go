// Package runner runs one block as a process: it connects the block's ports to
// endpoints and files, and moves data until the main input ends.
package runner

import (
	"io"
	"time"

	"github.com/gr-undertone/undertone/internal/engine"
	"github.com/gr-undertone/undertone/internal/logline"
)

// PortConfig says where a port leads and how it behaves.
type PortConfig struct {
	// Target is an endpoint, a file or "-".
	Target string
	// Format is a file's sample format; empty lets the file say.
	Format string
	// Key is a stream's topic: outputs send it, inputs subscribe to it.
	Key string
	// Drop discards, and counts, what a full queue cannot take.
	Drop bool
	// Private says that the parent process made the connection and watches its
	// other end, so the user needs no advice about it, and a reader that has left is not awaited.
	Private bool

	// The rest applies to outputs on endpoints.
	Subscribers int
	Untagged    bool
	PMT         bool
}

// Config is one run of a block.
type Config struct {
	// Name labels log lines.
	Name  string
	Ports map[string]PortConfig
	// InputTimeout is how long another input may hold up the main one; 0 is for ever.
	InputTimeout time.Duration
	// Stop, once closed, ends the inputs: the block drains, flushes and returns.
	Stop <-chan struct{}
	Log  logline.Log
	// Status, if set, receives an [Event] per line, as JSON.
	Status io.Writer
	// Observe, if set, receives each [Event] too.
	Observe func(Event)
	// Interval is the time between progress events; 0 sends none.
	Interval time.Duration
	// Progress allows a bar while the main input is a file.
	Progress bool
}

// The events, in the order in which they come.
const (
	// EventOpen: every port is bound or dialling.
	EventOpen = "open"
	// EventReady: every required input has subscribed, and every output has its subscribers.
	EventReady = "ready"
	// EventProgress: the counts so far. It comes at every Config.Interval after EventOpen.
	EventProgress = "progress"
	// EventDone: the block has ended, with Error set if it failed.
	EventDone = "done"
)

// Event is a status line for the process that started this one.
type Event struct {
	Event    string         `json:"event"`
	Error    string         `json:"error,omitempty"`
	Counts   *engine.Counts `json:"counts,omitempty"`
	Progress *Progress      `json:"progress,omitempty"`
}
