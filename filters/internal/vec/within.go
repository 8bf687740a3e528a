package vec

// Circle is a centre and a squared radius.
type Circle struct{ X, Y, Size float64 }

// Match is a point that is in or on a circle, by their indices.
type Match struct{ Point, Circle int32 }

// Side says which points count, by their index beside the circle's.
type Side int

// The sides.
const (
	AnyPoint Side = iota
	Earlier
	Later
)

// Points returns the range of those that count for a circle, among so many.
func (s Side) Points(circle, all int) (first, end int) {
	switch s {
	case Earlier:
		return 0, min(circle, all)
	case Later:
		return circle + 1, all
	default:
		return 0, all
	}
}

// Padding is the multiple that Within needs the number of points to be.
const Padding = 8

// Searcher holds the storage for Within.
type Searcher struct {
	octets []uint64 // The vector kernel keeps here each run of eight points that has a match.
}

// Within tries every point in each circle from the given one on, and appends the matches in order of circle
// and then of point. A point at NaN is in no circle, and serves as padding.
func (s *Searcher) Within(dst []Match, circles []Circle, from int, xs, ys []float64, side Side) []Match {
	const batch = 128 // So many circles at a time bound the room that their matches may need.
	xs = xs[:len(xs)/Padding*Padding]
	for ; from < len(circles) && len(xs) > 0; from += batch {
		dst = s.within(dst, circles[:min(from+batch, len(circles))], from, xs, ys[:len(xs)], side)
	}
	return dst
}

// plainWithin writes every pair, and then keeps it or not, as a branch would often be mispredicted.
func plainWithin(dst []Match, circles []Circle, from int, xs, ys []float64, side Side) []Match {
	n := len(dst)
	for i := from; i < len(circles); i++ {
		c := circles[i]
		first, end := side.Points(i, len(xs))
		dst = Extend(dst[:n], len(xs))
		for j := first; j < end; j++ {
			dx, dy := xs[j]-c.X, ys[j]-c.Y
			dst[n] = Match{Point: int32(j), Circle: int32(i)}
			n += Count(float64(dx*dx)+float64(dy*dy) <= c.Size)
		}
	}
	return dst[:n]
}
