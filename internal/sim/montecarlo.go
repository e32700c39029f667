package sim

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"sync"

	"github.com/gr-undertone/undertone/internal/channel"
)

// pointRun deals one point's batches to the cores.
type pointRun struct {
	run    *Run
	index  int
	ledger *ledger
	limits Limits
	// next is the first batch not yet dealt. All of ours before settled are done, and hold errors.
	next, settled int
	errors        int64
}

// simulate runs a point until a limit or the context ends it, and reports whether it is finished.
func (r *Run) simulate(ctx context.Context, index int, point Point) (finished bool, err error) {
	p := &pointRun{run: r, index: index, ledger: &r.state.Points[index], limits: r.state.Shard.share(r.state.Limits)}
	r.lock.Lock()
	p.next, p.settled, p.errors = p.ledger.Summed, p.ledger.Summed, p.ledger.Total.Errors
	p.settle()
	r.lock.Unlock()

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var workers sync.WaitGroup
	var first sync.Once
	for range r.Workers {
		workers.Go(func() {
			if failure := p.work(ctx, point, stop); failure != nil {
				first.Do(func() { err = failure })
				stop()
			}
		})
	}
	workers.Wait()
	return p.finished(), err
}

func (p *pointRun) finished() bool {
	return p.settled >= p.limits.batches() || p.limits.enoughErrors(p.errors)
}

func (p *pointRun) wanted(batch int) bool {
	return p.run.state.Shard.owns(p.index, batch) && !p.ledger.has(batch, p.limits)
}

func (p *pointRun) settle() {
	shard := p.run.state.Shard
	for ; !p.finished() && !p.wanted(p.settled); p.settled++ {
		if shard.owns(p.index, p.settled) {
			p.errors += p.ledger.Loose[p.settled].Errors
		}
	}
	if shard.whole() {
		p.ledger.sum(p.limits)
	}
}

func (p *pointRun) take() (batch int, ok bool) {
	p.run.lock.Lock()
	defer p.run.lock.Unlock()
	for ; !p.finished() && p.next < p.limits.batches(); p.next++ {
		if p.wanted(p.next) {
			p.next++
			return p.next - 1, true
		}
	}
	return 0, false
}

func (p *pointRun) deliver(batch int, tally *Tally) (finished bool) {
	p.run.lock.Lock()
	defer p.run.lock.Unlock()
	p.ledger.put(batch, tally)
	p.run.Simulated += tally.Frames
	p.settle()
	share := float64(batchStarts()[p.settled]) / float64(p.limits.Frames)
	if p.limits.Errors > 0 {
		share = max(share, float64(p.errors)/float64(p.limits.Errors))
	}
	p.run.report(float64(p.index) + min(share, 1))
	return p.finished()
}

func (p *pointRun) work(ctx context.Context, point Point, stop func()) error {
	var trial Trial
	for {
		batch, ok := p.take()
		if !ok || ctx.Err() != nil {
			return nil
		}
		if trial == nil {
			var err error
			if trial, err = point.NewTrial(); err != nil {
				return err
			}
		}
		tally, err := p.runBatch(ctx, trial, batch)
		if tally == nil {
			return err
		}
		if p.deliver(batch, tally) {
			stop()
		}
	}
}

// runBatch returns nil if the context ends first.
func (p *pointRun) runBatch(ctx context.Context, trial Trial, batch int) (*Tally, error) {
	tally := new(Tally)
	first, end := p.limits.span(batch)
	for number := first; number < end; number++ {
		if ctx.Err() != nil {
			return nil, nil
		}
		failed, err := trial(channel.NewRandom(p.run.state.Seed, "trial "+strconv.FormatInt(number, 10)), tally)
		if err != nil {
			return nil, err
		}
		tally.Frames++
		if failed {
			tally.Errors++
		}
	}
	for name, moments := range tally.Sums {
		if size := moments[sumXX] + moments[sumYY]; math.IsNaN(size - size) {
			return nil, fmt.Errorf("%s is not finite in trials %d to %d", name, first, end-1)
		}
	}
	return tally, nil
}
