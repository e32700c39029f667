// Package progress shows a bar for long work, when standard error is a terminal.
package progress

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// quietTime keeps short work from flashing a bar.
const quietTime = 500 * time.Millisecond

// Bar counts samples. A nil Bar does nothing.
type Bar struct {
	label string
	total int64
	done  int64
	begun time.Time
	bar   *progressbar.ProgressBar
}

// New returns a bar for that many samples (-1 if unknown), or nil off a terminal.
func New(label string, total int64) *Bar {
	if !term.IsTerminal(int(os.Stderr.Fd())) || total == 0 {
		return nil
	}
	return &Bar{label: label, total: total, begun: time.Now()}
}

// Add counts finished samples.
func (b *Bar) Add(samples int) {
	if b == nil {
		return
	}
	b.done += int64(samples)
	if b.bar == nil && time.Since(b.begun) > quietTime {
		b.bar = progressbar.NewOptions64(b.total,
			progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetDescription(b.label),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	if b.bar != nil {
		b.bar.Set64(b.done)
	}
}

// Clear wipes the bar's line, before other output and at the end.
func (b *Bar) Clear() {
	if b != nil && b.bar != nil {
		b.bar.Clear()
	}
}
