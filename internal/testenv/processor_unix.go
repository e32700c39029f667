//go:build unix

package testenv

import (
	"syscall"
	"time"
)

// ProcessorTime is for benchmarks: unlike the clock, it does not count other programs' turns.
func ProcessorTime() time.Duration {
	var usage syscall.Rusage
	syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
