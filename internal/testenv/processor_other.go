//go:build !unix

package testenv

import "time"

var started = time.Now()

// ProcessorTime falls back on the clock here.
func ProcessorTime() time.Duration { return time.Since(started) }
