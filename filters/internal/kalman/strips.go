package kalman

import (
	"math"
	"slices"

	"trajbench/filters/internal/vec"
)

// strips is many points sorted into equal strips along their first coordinate,
// so that a circle visits only those that are near in it.
type strips struct {
	low, perUnit, last float64

	begin  []int32 // where each strip begins in sorted
	sorted []entry
}

type entry struct {
	x, y  float64
	point int32
}

// strip returns the strip of x. It never decreases with x.
func (s *strips) strip(x float64) int {
	c := (x - s.low) * s.perUnit
	if c > s.last {
		return int(s.last)
	}
	if c > 0 {
		return int(c)
	}
	return 0
}

func (s *strips) index(xs, ys []float64) {
	n := len(xs)
	s.low, s.last = slices.Min(xs), float64(n-1)
	if s.perUnit = float64(n) / (slices.Max(xs) - s.low); !(s.perUnit < math.MaxFloat64) {
		s.perUnit = 0
	}
	s.begin, s.sorted = vec.Resize(s.begin, n+1), vec.Resize(s.sorted, n)
	clear(s.begin)
	for _, x := range xs {
		s.begin[s.strip(x)]++
	}
	for i := range n {
		s.begin[i+1] += s.begin[i]
	}
	for i, x := range slices.Backward(xs) {
		at := &s.begin[s.strip(x)]
		*at--
		s.sorted[*at] = entry{x, ys[i], int32(i)}
	}
}

// find appends the matches of the circles from the given one on.
func (s *strips) find(dst []match, circles []vec.Circle, from int, which side) []match {
	for i := from; i < len(circles); i++ {
		c := circles[i]
		if !(c.Size >= 0) {
			continue
		}
		reach, n := math.Sqrt(c.Size), len(dst)
		near := s.sorted[s.begin[s.strip(c.X-reach)]:s.begin[s.strip(c.X+reach)+1]]
		dst = vec.Extend(dst, len(near))
		for _, e := range near {
			dx, dy := e.x-c.X, e.y-c.Y
			dst[n] = match{int32(i), e.point}
			n += vec.Count(dx*dx+dy*dy <= c.Size) & int(which.allowed(i, int(e.point))&1)
		}
		dst = dst[:n]
	}
	return dst
}
