package kalman

import (
	"math"
	"slices"

	"trajbench/filters/internal/vec"
)

// grid is many points sorted into cells, row by row, so that a circle visits only those near it.
type grid struct {
	x, y   ruler
	cells  []int32 // of each point
	begin  []int32 // where each cell begins in sorted
	sorted []entry
}

type entry struct {
	x, y  float64
	point int32
}

// ruler cuts an axis into equal parts.
type ruler struct {
	low, perUnit float64
	parts        int
}

func (r *ruler) set(low, length float64, parts int) {
	r.low, r.parts, r.perUnit = low, parts, float64(parts)/length
	if !(r.perUnit < math.MaxFloat64) {
		r.perUnit = 0
	}
}

// part never decreases with v.
func (r *ruler) part(v float64) int {
	c := (v - r.low) * r.perUnit
	if c >= float64(r.parts) {
		return r.parts - 1
	}
	if c > 0 {
		return int(c)
	}
	return 0
}

// extent returns the range that holds all but the strays, which fall in the outer cells.
func extent(values []float64) (low, length float64) {
	var sum, squares float64
	for _, v := range values {
		d := v - values[0]
		sum, squares = sum+d, squares+d*d
	}
	mean := sum / float64(len(values))
	half := 2 * math.Sqrt(math.Abs(squares/float64(len(values))-mean*mean))
	return values[0] + mean - half, 2 * half
}

// index makes about two cells for each point. They are narrow and tall, since a run of cells in one row is one loop.
func (g *grid) index(xs, ys []float64) {
	const tallness = 8
	n := len(xs)
	left, width := extent(xs)
	bottom, height := extent(ys)
	rows := 1
	if fit := math.Sqrt(2 * float64(n) * height / (tallness * width)); fit > 1 {
		rows = int(min(fit, float64(n)))
	}
	g.x.set(left, width, 2*n/rows)
	g.y.set(bottom, height, rows)
	g.cells, g.begin, g.sorted = vec.Resize(g.cells, n), vec.Resize(g.begin, g.x.parts*rows+1), vec.Resize(g.sorted, n)
	clear(g.begin)
	for i, x := range xs {
		g.cells[i] = int32(g.y.part(ys[i])*g.x.parts + g.x.part(x))
		g.begin[g.cells[i]]++
	}
	total := int32(0)
	for i, count := range g.begin {
		total += count
		g.begin[i] = total
	}
	for i, cell := range slices.Backward(g.cells) {
		g.begin[cell]--
		g.sorted[g.begin[cell]] = entry{xs[i], ys[i], int32(i)}
	}
}

// find appends the matches of the circles from the given one on.
func (g *grid) find(dst []match, circles []vec.Circle, from int, which vec.Side) []match {
	n := len(dst)
	for i := from; i < len(circles); i++ {
		c := &circles[i]
		if !(c.Size >= 0) {
			continue
		}
		dst = dst[:cap(dst)]
		if n+len(g.sorted) > len(dst) {
			dst = vec.Extend(dst, len(g.sorted))
		}
		first, end := which.Points(i, len(g.sorted))
		count := uint(max(end-first, 0))
		x, y, size, reach := c.X, c.Y, c.Size, math.Sqrt(c.Size)
		left, right := g.x.part(x-reach), g.x.part(x+reach)+1
		for row, last := g.y.part(y-reach)*g.x.parts, g.y.part(y+reach)*g.x.parts; row <= last; row += g.x.parts {
			for _, e := range g.sorted[g.begin[row+left]:g.begin[row+right]] {
				dx, dy := e.x-x, e.y-y
				dst[n] = match{Circle: int32(i), Point: e.point}
				n += vec.Count(dx*dx+dy*dy <= size) & vec.Count(uint(int(e.point)-first) < count)
			}
		}
	}
	return dst[:n]
}
