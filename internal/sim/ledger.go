package sim

import (
	"math"
	"sort"
	"sync"
)

// MaxFrames bounds the trials of one point.
const MaxFrames = 1_000_000_000_000

// batchGrowth makes a batch that fraction of the trials before it. So a run
// overshoots its errors by little, and a long one has few batches to store.
const batchGrowth = 256

// batchStarts holds each batch's first trial. It is part of the saved format.
var batchStarts = sync.OnceValue(func() []int64 {
	starts := []int64{0}
	for last := int64(0); last < MaxFrames; {
		last += max(1, last/batchGrowth)
		starts = append(starts, last)
	}
	return starts
})

// Limits say when a point is finished: at either count. Errors of 0 is no limit.
type Limits struct {
	Frames int64 `json:"frames"`
	Errors int64 `json:"errors"`
}

func (l Limits) batches() int {
	starts := batchStarts()
	return sort.Search(len(starts), func(i int) bool { return starts[i] >= l.Frames })
}

// span returns a batch's trials; the last batch may be cut short.
func (l Limits) span(batch int) (first, end int64) {
	return batchStarts()[batch], min(batchStarts()[batch+1], l.Frames)
}

func (l Limits) enoughErrors(errors int64) bool { return l.Errors > 0 && errors >= l.Errors }

// Shard is one of Count parts of a run, from 1. The zero Shard is the whole run.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

func (s Shard) whole() bool { return s.Count == 0 }

// owns deals the batches out in turn, from another shard at each point.
func (s Shard) owns(point, batch int) bool { return s.whole() || (point+batch)%s.Count == s.Index-1 }

// share returns a shard's limits. It cannot see the others' errors, so it runs
// three deviations past its own part; a merge runs whatever is still missing.
func (s Shard) share(limits Limits) Limits {
	if !s.whole() && limits.Errors > 0 {
		part := float64(limits.Errors) / float64(s.Count)
		limits.Errors = min(limits.Errors, int64(part+3*math.Sqrt(part))+3)
	}
	return limits
}

// ledger holds one point's finished batches. They are summed in order and only
// up to the limits, so the result is the same however they were computed.
type ledger struct {
	// Total sums the first Summed batches.
	Summed int   `json:"summed"`
	Total  Tally `json:"total"`
	// Loose are the others: ahead of their turn, cut short, or a shard's.
	Loose map[int]*Tally `json:"loose,omitempty"`
}

func (l *ledger) put(batch int, tally *Tally) {
	if l.Loose == nil {
		l.Loose = map[int]*Tally{}
	}
	l.Loose[batch] = tally
}

// has reports whether a batch is done as these limits cut it.
func (l *ledger) has(batch int, limits Limits) bool {
	first, end := limits.span(batch)
	return batch < l.Summed || (l.Loose[batch] != nil && l.Loose[batch].Frames == end-first)
}

// sum moves the batches whose turn has come into the total. One that is cut
// short stays loose, so that a higher limit can replace it.
func (l *ledger) sum(limits Limits) {
	for l.Summed < limits.batches() && batchStarts()[l.Summed+1] <= limits.Frames &&
		l.has(l.Summed, limits) && !limits.enoughErrors(l.Total.Errors) {
		l.Total.merge(l.Loose[l.Summed])
		delete(l.Loose, l.Summed)
		l.Summed++
	}
}

// result returns the sum of all batches that count so far.
func (l *ledger) result(limits Limits) *Tally {
	result := new(Tally)
	result.merge(&l.Total)
	if l.Summed < limits.batches() && l.has(l.Summed, limits) && !limits.enoughErrors(result.Errors) {
		result.merge(l.Loose[l.Summed])
	}
	return result
}
