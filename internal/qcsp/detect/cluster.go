package detect

import (
	"cmp"
	"math"
	"slices"
)

const (
	// A candidate lists at most maxCells cells, within listDepth nats of its best.
	maxCells  = 96
	listDepth = 12
	// longestClimb bounds, in frames, how long a cell may wait for ever better ones.
	longestClimb = 4
)

// cluster is the cells that one frame may have caused, best first.
type cluster struct {
	cells []Cell
	// decided is the number of periods that had been scanned when it became final.
	decided int64
}

// clusterer groups cells into clusters. A frame raises the score of every cell
// that overlaps it, so the best cell claims those. A claimed cell claims no
// others: a weak frame right beside a strong one keeps a cluster of its own.
type clusterer struct {
	*plan
	cells []Cell // unclaimed, by period
	// found holds clusters that wait for an earlier one.
	found []cluster
}

// reach is the distance in periods within which cells overlap.
func (p *plan) reach() int64 { return int64(p.symbols - 2 - p.symbols/30) }

// advance takes the cells of the period before scanned, and appends the clusters that are final.
func (c *clusterer) advance(final []cluster, cells []Cell, scanned int64) []cluster {
	c.cells = append(c.cells, cells...)
	waitingFrom := int64(math.MaxInt64)
	for {
		oldest := slices.IndexFunc(c.cells, func(cell Cell) bool { return cell.Score >= c.trigger })
		if oldest < 0 {
			c.dropBefore(scanned - c.reach())
			break
		}
		first := c.cells[oldest]
		c.dropBefore(first.period - c.reach())
		best, isFinal := c.climb(first, scanned)
		if !isFinal {
			waitingFrom = first.period
			break
		}
		c.found = append(c.found, cluster{cells: c.claim(best)})
	}
	slices.SortStableFunc(c.found, func(a, b cluster) int { return cmp.Compare(a.cells[0].Start, b.cells[0].Start) })
	for len(c.found) > 0 && c.found[0].cells[0].period < waitingFrom {
		c.found[0].decided = scanned
		final, c.found = append(final, c.found[0]), c.found[1:]
	}
	return final
}

func (c *clusterer) dropBefore(period int64) {
	for len(c.cells) > 0 && c.cells[0].period < period {
		c.cells = c.cells[1:]
	}
}

// climb moves to the best overlapping cell until there is no better.
func (c *clusterer) climb(from Cell, scanned int64) (best Cell, isFinal bool) {
	limit := from.period + longestClimb*int64(c.symbols)
	for best = from; best.period+c.reach() < scanned; from = best {
		for _, cell := range c.cells {
			if cell.Score > best.Score && c.overlap(cell, from) && cell.period <= limit {
				best = cell
			}
		}
		if best == from {
			return best, true
		}
	}
	return best, false
}

func (c *clusterer) overlap(a, b Cell) bool {
	return max(a.period-b.period, b.period-a.period) <= c.reach()
}

// claim removes the cells that overlap best, and returns the distinct good ones among them.
func (c *clusterer) claim(best Cell) []Cell {
	var near []Cell
	c.cells = slices.DeleteFunc(c.cells, func(cell Cell) bool {
		if c.overlap(cell, best) && cell.Score >= best.Score-listDepth {
			near = append(near, cell)
		}
		return c.overlap(cell, best)
	})
	slices.SortStableFunc(near, func(a, b Cell) int { return cmp.Compare(b.Score, a.Score) })
	list := []Cell{best}
	for _, cell := range near {
		if len(list) < maxCells && !slices.ContainsFunc(list, func(listed Cell) bool { return c.same(cell, listed) }) {
			list = append(list, cell)
		}
	}
	return list
}

// same reports whether the synchroniser would get from one cell to the other by itself.
func (c *clusterer) same(a, b Cell) bool {
	return math.Abs(a.Start-b.Start) <= float64(c.q)/8 && math.Abs(a.Rotation-b.Rotation) < math.Pi/float64(c.symbols)
}
