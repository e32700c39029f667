// Package parallel spreads independent jobs over goroutines.
package parallel

import (
	"sync"
	"sync/atomic"
)

// For runs the jobs 0 to count-1 on at most that many workers, and returns when
// all are done. No two calls with the same worker number overlap, so it can
// index scratch space. With one worker or one job, it runs on the caller.
func For(workers, count int, run func(worker, job int)) {
	if workers <= 1 || count <= 1 {
		for job := range count {
			run(0, job)
		}
		return
	}
	var next atomic.Int64
	work := func(worker int) {
		for job := int(next.Add(1) - 1); job < count; job = int(next.Add(1) - 1) {
			run(worker, job)
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < min(workers, count); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
}
