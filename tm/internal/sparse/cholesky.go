// Package sparse solves sparse positive definite systems, for which gonum has
// no factorisation. It orders the variables by minimum degree, and keeps
// runs of columns that share a pattern as dense blocks.
package sparse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Cholesky is the factor L of matrices L·Lᵀ that share one pattern.
type Cholesky struct {
	order   []int32 // the variables, as they are eliminated
	blocks  []block
	values  []float64
	slots   []int      // in values: for each diagonal entry, then each other entry
	owner   []int32    // for each place in the order, its block
	sources [][]source // and the blocks that have a row there
	x, sum  []float64
}

// block is the columns of L at rows[:width], stored column by column.
type block struct {
	rows          []int32 // places in the order, rising
	width, offset int
}

type source struct{ block, row int32 }

// NewCholesky prepares for n×n matrices with the given entries off the diagonal,
// each listed on one side. It returns nil if the multiplications in one
// factorisation, or the factor's size, would pass a limit.
func NewCholesky(n int, entries [][2]int32, mostWork float64, mostValues int) *Cholesky {
	c := &Cholesky{sources: make([][]source, n), x: make([]float64, n), sum: make([]float64, n)}
	g, place, size, work := newGraph(n, entries), make([]int32, n), 0, 0.0
	for len(c.order) < n {
		front, width := g.eliminate(g.next())
		for i, v := range front[:width] {
			place[v], c.order, c.owner = int32(len(c.order)), append(c.order, v), append(c.owner, int32(len(c.blocks)))
			work += float64((len(front) - i) * (len(front) - i + 8) / 2)
		}
		c.blocks, size = append(c.blocks, block{front, width, size}), size+len(front)*width
		if work > mostWork || size > mostValues {
			return nil
		}
	}
	for k, b := range c.blocks {
		for i, v := range b.rows {
			b.rows[i] = place[v]
		}
		slices.Sort(b.rows[b.width:])
		for i, at := range b.rows[1:] {
			c.sources[at] = append(c.sources[at], source{int32(k), int32(i + 1)})
		}
	}
	c.values, c.slots = make([]float64, size), make([]int, 0, n+len(entries))
	slot := func(i, j int32) {
		b := &c.blocks[c.owner[min(i, j)]]
		row, _ := slices.BinarySearch(b.rows, max(i, j))
		c.slots = append(c.slots, b.offset+int(min(i, j)-b.rows[0])*len(b.rows)+row)
	}
	for _, at := range place {
		slot(at, at)
	}
	for _, e := range entries {
		slot(place[e[0]], place[e[1]])
	}
	return c
}

// column returns a block's column j, from the given row down.
func (c *Cholesky) column(b *block, j, row int) []float64 {
	return c.values[b.offset+j*len(b.rows):][row:len(b.rows)]
}

// below returns the column at a place in the order, from the diagonal down, and its rows.
func (c *Cholesky) below(at int) ([]float64, []int32) {
	b := &c.blocks[c.owner[at]]
	j := at - int(b.rows[0])
	return c.column(b, j, j), b.rows[j:]
}

// subtract takes scale times a sparse vector from x.
func subtract(x []float64, scale float64, values []float64, rows []int32) {
	for i, at := range rows[:len(values)] {
		x[at] -= scale * values[i]
	}
}

// Factorise takes the diagonal followed by the other entries, and reports
// whether that matrix is positive definite.
func (c *Cholesky) Factorise(matrix []float64) bool {
	clear(c.values)
	for i, slot := range c.slots {
		c.values[slot] += matrix[i]
	}
	for at, sources := range c.sources {
		column, rows := c.below(at)
		for i, row := range rows {
			c.x[row] = column[i]
		}
		for _, s := range sources {
			c.subtractBlock(&c.blocks[s.block], int(s.row))
		}
		if !(c.x[at] > 0) {
			return false
		}
		scale := 1 / math.Sqrt(c.x[at])
		for i, row := range rows {
			column[i] = scale * c.x[row]
		}
		column[0] = scale // the diagonal is kept inverted
	}
	return true
}

// subtractBlock takes from x what a block's finished columns give to the column of one of its rows.
func (c *Cholesky) subtractBlock(b *block, row int) {
	first, finished := c.column(b, 0, row), min(b.width, row)
	if finished == 1 {
		subtract(c.x, first[0], first, b.rows[row:])
		return
	}
	sum := floats.ScaleTo(c.sum[:len(first)], first[0], first)
	for j := 1; j < finished; j++ {
		column := c.column(b, j, row)
		floats.AddScaled(sum, column[0], column)
	}
	subtract(c.x, 1, sum, b.rows[row:])
}

// Solve replaces v with the solution of L·Lᵀ·x = v.
func (c *Cholesky) Solve(v []float64) {
	for at, variable := range c.order {
		c.x[at] = v[variable]
	}
	for at := range c.order {
		column, rows := c.below(at)
		c.x[at] *= column[0]
		subtract(c.x, c.x[at], column[1:], rows[1:])
	}
	for at, variable := range slices.Backward(c.order) {
		column, rows := c.below(at)
		x := c.x[at]
		for i, row := range rows[1:] {
			x -= column[i+1] * c.x[row]
		}
		c.x[at] = x * column[0]
		v[variable] = c.x[at]
	}
}
