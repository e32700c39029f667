package nbldpc

// Rank returns how many of the rows are independent.
func (c *Code) Rank() int { return c.N - c.K }

// Degrees returns the number of entries in each column and in each row.
func (c *Code) Degrees() (columns, rows []int) {
	columns = make([]int, c.N)
	for _, row := range c.Rows {
		rows = append(rows, len(row))
		for _, edge := range row {
			columns[edge.Column]++
		}
	}
	return columns, rows
}

// Girth returns the number of edges in the Tanner graph's shortest cycle, or 0 if it has none.
func (c *Code) Girth() (girth int) {
	// The nodes are the columns, and then the rows.
	neighbours := make([][]int, c.N+len(c.Rows))
	for i, row := range c.Rows {
		for _, edge := range row {
			neighbours[edge.Column] = append(neighbours[edge.Column], c.N+i)
			neighbours[c.N+i] = append(neighbours[c.N+i], edge.Column)
		}
	}
	depths := make([]int, len(neighbours)) // from 1; 0 is not reached
	var queue []int
	for root := c.N; root < len(neighbours); root++ {
		queue, depths[root] = append(queue[:0], root), 1
		for i := 0; i < len(queue) && (girth == 0 || 2*depths[queue[i]] < girth); i++ {
			depth := depths[queue[i]]
			for _, next := range neighbours[queue[i]] {
				if depths[next] == 0 {
					queue, depths[next] = append(queue, next), depth+1
				} else if depths[next] > depth {
					girth = 2 * depth
				}
			}
		}
		for _, node := range queue {
			depths[node] = 0
		}
	}
	return girth
}
