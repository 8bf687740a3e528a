//go:build !purego

package vec

import "golang.org/x/sys/cpu"

// Each AVX2 kernel gives the same bits as its plain form.

//go:noescape
func avxBlock(dst, a, k []float64)

//go:noescape
func avxWithin(masks []uint64, circles []Circle, xs, ys []float64)

//go:noescape
func avxRanks(ranks []int64, values []float64)

func block(dst, a, k []float64) {
	if cpu.X86.HasAVX2 {
		avxBlock(dst[:lanes], a[:len(k)+lanes-1], k)
		return
	}
	plainBlock(dst, a, k)
}

func within(masks []uint64, circles []Circle, xs, ys []float64) {
	if cpu.X86.HasAVX2 && len(circles) > 0 && len(xs) > 0 {
		avxWithin(masks[:len(circles)], circles, xs, ys[:len(xs)])
		return
	}
	plainWithin(masks, circles, xs, ys)
}

func ranks(dst *[MostRanked]int64, values *[MostRanked]float64, n int) {
	if cpu.X86.HasAVX2 && n > 0 {
		avxRanks(dst[:n], values[:n])
		return
	}
	plainRanks(dst[:n], values[:n])
}

//go:noescape
func avxBlend(dst, x []float64, a, b float64)

// blend needs a multiple of four outputs.
func blend(dst, x []float64, a, b float64) {
	if cpu.X86.HasAVX2 {
		avxBlend(dst, x[:len(dst)+1], a, b)
		return
	}
	plainBlend(dst, x, a, b)
}
