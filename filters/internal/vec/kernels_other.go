//go:build !amd64 || purego

package vec

func block(dst, a, k []float64) { plainBlock(dst, a, k) }

func (*Searcher) within(dst []Match, circles []Circle, from int, xs, ys []float64, side Side) []Match {
	return plainWithin(dst, circles, from, xs, ys, side)
}

func ranks(dst, keys *[MostRanked]int32, n int) { plainRanks(dst[:n], keys[:n]) }

func blend(dst, x []float64, a, b float64) { plainBlend(dst, x, a, b) }
