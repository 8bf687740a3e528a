package kalman

import (
	"math"

	"trajbench/filters/internal/vec"
)

// mostUnsorted is the number of points up to which trying every pair, with no
// branch, is quicker than sorting them into a grid.
const mostUnsorted = 192

// finder lists the points that lie in each of some circles. It is the coarse
// test of both gating and absorption, made on two coordinates.
type finder struct {
	circles []vec.Circle
	xs, ys  []float64

	grid     grid
	searcher vec.Searcher
	matches  []match
}

type match = vec.Match

// reserve makes room for the circles and points, which the caller fills before prepare.
func (f *finder) reserve(circles, points int) {
	f.circles = vec.Resize(f.circles, circles)
	f.xs, f.ys = vec.Resize(f.xs, points+vec.Padding)[:points], vec.Resize(f.ys, points+vec.Padding)[:points]
}

func (f *finder) prepare() {
	if n := len(f.xs); n > mostUnsorted {
		f.grid.index(f.xs, f.ys)
	} else {
		padding := (*[vec.Padding]float64)(f.xs[n : n+vec.Padding])
		for i := range padding {
			padding[i] = math.NaN()
		}
	}
}

// find returns the matches of circles from to to−1, in order of circle.
func (f *finder) find(from, to int, side vec.Side) []match {
	if len(f.xs) > mostUnsorted {
		f.matches = f.grid.find(f.matches[:0], f.circles[:to], from, side)
		return f.matches
	}
	padded := len(f.xs) + vec.Padding - 1
	f.matches = f.searcher.Within(f.matches[:0], f.circles[:to], from, f.xs[:padded], f.ys[:padded], side)
	return f.matches
}

// gateSize returns a squared Mahalanobis distance beyond which
// peak·exp(−d²/2) < floor. It bounds the logarithms by binary exponents.
func gateSize(peak, floor float64) float64 {
	const underflow = 2 * 746 // exp(−746) is 0
	switch {
	case !(peak > 0 && peak <= math.MaxFloat64):
		return -1
	case floor < 0x1p-1022:
		return underflow
	}
	return 2 * math.Ln2 * float64(int(math.Float64bits(peak)>>52)-int(math.Float64bits(floor)>>52)+1)
}
