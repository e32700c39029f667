package detect

import (
	"cmp"
	"math"
	"slices"

	"github.com/gr-undertone/undertone/internal/parallel"
	"github.com/gr-undertone/undertone/internal/qcsp/frontend"
	"github.com/gr-undertone/undertone/internal/simd"
)

// Candidate is a stretch of the signal that may hold a frame.
type Candidate struct {
	// Samples have unit power, and Rate of them make a chip. They are
	// part of the scanned stream, and valid until that grows.
	Samples []complex64
	Rate    int
	// Cells are the likely starts, in chips from the first sample, best first.
	Cells []Cell
	// Coherent says that the cells' scores and rotations come from the phases too.
	Coherent bool
	// Margin is the best cell's score over the threshold, in nats.
	Margin float64
	// FalseAlarm is the detector's setting, which tells the synchroniser how deep to search.
	FalseAlarm float64

	// First is the stream index of the first sample, and Decided the index that
	// the stream had reached when the candidate became final.
	First, Decided int64
}

// tileFrames is the least stretch, in frames, that is worth a core of its own: it costs one more to warm up.
const tileFrames = 4

// Detector scans a stream. Its candidates do not depend on how the stream
// arrives, or on the number of workers.
type Detector struct {
	*plan
	tiles     [][]*bank // the first continues the stream; others start in mid-stream
	found     [][]Cell  // by tile and bank
	cells     []Cell
	clusterer clusterer
	scanned   int64
}

// New returns a detector at the start of a stream.
func New(config Config) *Detector { return newDetector(newPlan(config)) }

func newDetector(p *plan) *Detector {
	d := &Detector{plan: p}
	d.Restart(0)
	return d
}

// Twin returns another detector with the same settings.
func (d *Detector) Twin() *Detector { return newDetector(d.plan) }

func (d *Detector) periodSamples() int64 { return int64(d.q * d.Rate) }

// Restart begins a stream at that sample.
func (d *Detector) Restart(start int64) {
	d.scanned = (start+d.periodSamples()-1)/d.periodSamples() + firstPeriod
	d.clusterer = clusterer{plan: d.plan, cells: d.clusterer.cells[:0]}
	for _, bank := range d.tile(0) {
		bank.restart(d.scanned)
	}
}

func (d *Detector) tile(index int) []*bank {
	if index == len(d.tiles) {
		banks := make([]*bank, len(d.lanes)/simd.Lanes)
		for i := range banks {
			banks[i] = newBank(d.plan, i)
		}
		d.tiles, d.found = append(d.tiles, banks), append(d.found, make([][]Cell, len(banks))...)
	}
	return d.tiles[index]
}

// Scanned returns the index up to which the stream has been scanned.
func (d *Detector) Scanned() int64 { return d.scanned * d.periodSamples() }

// Oldest returns the first sample that a later candidate may need.
func (d *Detector) Oldest() int64 {
	period := d.scanned - rebuildEvery
	if len(d.clusterer.cells) > 0 {
		period = min(period, d.clusterer.cells[0].period)
	}
	for _, waiting := range d.clusterer.found {
		period = min(period, waiting.cells[0].period-d.reach())
	}
	return (period - int64(3*d.symbols/2+2*firstPeriod)) * d.periodSamples()
}

func (d *Detector) periodsIn(samples *frontend.Samples) int64 {
	return (samples.End() - int64(d.tapCount)) / d.periodSamples()
}

// Scan reads as far as the samples go, and appends the candidates that are final.
func (d *Detector) Scan(candidates []Candidate, samples *frontend.Samples) []Candidate {
	end := d.periodsIn(samples)
	if end <= d.scanned {
		return candidates
	}
	cells := d.scanTiles(samples, end)
	var clusters []cluster
	for ; d.scanned < end; d.scanned++ {
		count := 0
		for count < len(cells) && cells[count].period == d.scanned {
			count++
		}
		clusters, cells = d.clusterer.advance(clusters, cells[:count], d.scanned+1), cells[count:]
	}
	return d.cut(candidates, clusters, samples)
}

// Finish appends the candidates that were waiting for more of the stream.
func (d *Detector) Finish(candidates []Candidate, samples *frontend.Samples) []Candidate {
	clusters := d.clusterer.advance(nil, nil, math.MaxInt32+d.scanned)
	for i := range clusters {
		clusters[i].decided = d.scanned
	}
	return d.cut(candidates, clusters, samples)
}

// scanTiles returns the cells up to that period, in order.
func (d *Detector) scanTiles(samples *frontend.Samples, end int64) []Cell {
	bankCount, periods := len(d.tiles[0]), end-d.scanned
	tileCount := int(max(min(int64(d.Workers/bankCount), periods/int64(tileFrames*d.symbols+rebuildEvery)), 1))
	for tile := range tileCount {
		d.tile(tile)
	}
	parallel.For(d.Workers, tileCount*bankCount, func(_, job int) {
		tile := int64(job / bankCount)
		bank := d.tiles[tile][job%bankCount]
		from, to := d.scanned+periods*tile/int64(tileCount), d.scanned+periods*(tile+1)/int64(tileCount)
		if tile > 0 {
			bank.restart((from - int64(d.symbols)) / rebuildEvery * rebuildEvery)
		}
		d.found[job] = bank.scan(d.found[job][:0], samples, from, to)
	})
	d.tiles[0], d.tiles[tileCount-1] = d.tiles[tileCount-1], d.tiles[0]
	d.cells = d.cells[:0]
	for _, cells := range d.found[:tileCount*bankCount] {
		d.cells = append(d.cells, cells...)
	}
	if bankCount > 1 {
		slices.SortStableFunc(d.cells, func(a, b Cell) int { return cmp.Compare(a.period, b.period) })
	}
	return d.cells
}

// cut takes the samples around each cluster: all its cells, and half a frame
// on each side of the best, where the thesis's synchroniser searches.
func (d *Detector) cut(candidates []Candidate, clusters []cluster, samples *frontend.Samples) []Candidate {
	frame := float64(d.symbols * d.q)
	for _, cluster := range clusters {
		best := cluster.cells[0]
		earliest, latest := best.Start-frame/2, best.Start+frame/2
		for _, cell := range cluster.cells {
			earliest, latest = min(earliest, cell.Start), max(latest, cell.Start)
		}
		decided := cluster.decided * d.periodSamples()
		first := max((int64(earliest)-int64(d.q))*int64(d.Rate), samples.Start())
		last := min((int64(latest+frame)+int64(d.q))*int64(d.Rate), decided)
		for i := range cluster.cells {
			cluster.cells[i].Start -= float64(first) / float64(d.Rate)
			cluster.cells[i].period = 0
		}
		candidates = append(candidates, Candidate{
			Samples: samples.Slice(first, last), Rate: d.Rate, Cells: cluster.cells,
			Coherent: d.Score == Coherent, Margin: best.Score - d.trigger, FalseAlarm: d.FalseAlarm,
			First: first, Decided: decided,
		})
	}
	return candidates
}
