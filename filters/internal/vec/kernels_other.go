//go:build !amd64 || purego

package vec

func block(dst, a, k []float64) { plainBlock(dst, a, k) }

func within(masks []uint64, circles []Circle, xs, ys []float64) { plainWithin(masks, circles, xs, ys) }

func ranks(dst *[MostRanked]int64, values *[MostRanked]float64, n int) {
	plainRanks(dst[:n], values[:n])
}

func blend(dst, x []float64, a, b float64) { plainBlend(dst, x, a, b) }
