package vec

// Circle is a centre and a squared radius.
type Circle struct{ X, Y, Size float64 }

// Padding is the multiple that Within needs the number of points to be.
const Padding = 8

// Within sets bit j of masks[i] if point j is in or on circle i. There are at
// most 64 points. A point at NaN is in no circle, and serves as padding.
func Within(masks []uint64, circles []Circle, xs, ys []float64) {
	within(masks, circles, xs[:len(xs)/Padding*Padding], ys)
}

func plainWithin(masks []uint64, circles []Circle, xs, ys []float64) {
	ys = ys[:len(xs)]
	for i, c := range circles {
		var mask uint64
		for j := len(xs) - 1; j >= 0; j-- {
			dx, dy := xs[j]-c.X, ys[j]-c.Y
			mask = mask<<1 | uint64(Count(float64(dx*dx)+float64(dy*dy) <= c.Size))
		}
		masks[i] = mask
	}
}
