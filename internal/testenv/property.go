package testenv

import (
	"flag"
	"runtime"
	"sync"
	"testing"

	"pgregory.net/rapid"
)

var fixSeed = sync.OnceFunc(func() {
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		flag.Set("rapid.seed", "1")
	}
})

// Property is rapid.Check with the same cases at every run, unless -rapid.seed asks for others.
func Property(t *testing.T, check func(*rapid.T)) {
	t.Helper()
	fixSeed()
	rapid.Check(t, check)
}

// Allocated returns the bytes that the whole process allocates during work, so its test cannot be parallel.
func Allocated(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}
