package kalman

import (
	"math"

	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// axis cuts an interval into equal cells.
type axis struct{ low, perUnit, last float64 }

func newAxis(low, high float64, cells int) axis {
	a := axis{low: low, perUnit: float64(cells) / (high - low), last: float64(cells - 1)}
	if !(a.perUnit < math.MaxFloat64) {
		a.perUnit = 0
	}
	return a
}

// cell returns the cell of x. It never decreases with x.
func (a *axis) cell(x float64) int {
	c := (x - a.low) * a.perUnit
	if c > a.last {
		return int(a.last)
	}
	if c > 0 {
		return int(c)
	}
	return 0
}

// strips is a scan sorted into strips along its first axis, so that a gate
// visits only the measurements that are near in that axis.
type strips struct {
	axis
	scan   model.Scan
	begin  []int32 // where each strip begins in sorted
	sorted []entry
	cells  []int32
}

type entry struct {
	x, y float64 // the first and last coordinates
	z    int32
}

func (s *strips) index(scan model.Scan) {
	n, dim, data := scan.Len(), scan.Dim, scan.Data
	low, high := data[0], data[0]
	for i := dim; i < len(data); i += dim {
		low, high = min(low, data[i]), max(high, data[i])
	}
	s.scan, s.axis = scan, newAxis(low, high, n)
	s.begin, s.sorted, s.cells = vec.Resize(s.begin, n+1), vec.Resize(s.sorted, n), vec.Resize(s.cells, n)
	begin := s.begin
	clear(begin)
	for i := range s.cells {
		c := s.cell(data[i*dim])
		s.cells[i] = int32(c)
		begin[c]++
	}
	var total int32
	for c, count := range begin {
		total += count
		begin[c] = total
	}
	for i := n - 1; i >= 0; i-- {
		c := s.cells[i]
		begin[c]--
		s.sorted[begin[c]] = entry{data[i*dim], data[i*dim+dim-1], int32(i)}
	}
}

// within returns at least the measurements whose first coordinate is x ± reach.
func (s *strips) within(x, reach float64) []entry {
	return s.sorted[s.begin[s.cell(x-reach)]:s.begin[s.cell(x+reach)+1]]
}

// gateSize returns a squared Mahalanobis distance beyond which
// peak·exp(−d²/2) < floor. It bounds the logarithms by binary exponents.
func gateSize(peak, floor float64) float64 {
	const underflow = 2 * 746 // exp(−746) is 0
	if floor < 0x1p-1022 {
		return underflow
	}
	bits := int(math.Float64bits(peak)>>52) - int(math.Float64bits(floor)>>52) + 1
	return 2 * math.Ln2 * float64(bits)
}
