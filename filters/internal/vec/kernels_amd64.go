//go:build !purego

package vec

import "golang.org/x/sys/cpu"

// Each AVX2 kernel gives the same bits as its plain form.

//go:noescape
func avxBlock(dst, a, k []float64)

//go:noescape
func avxRanks(ranks, keys []int32)

func block(dst, a, k []float64) {
	if cpu.X86.HasAVX2 {
		avxBlock(dst[:lanes], a[:len(k)+lanes-1], k)
		return
	}
	plainBlock(dst, a, k)
}

func ranks(dst, keys *[MostRanked]int32, n int) {
	if cpu.X86.HasAVX2 && n > 0 {
		avxRanks(dst[:n], keys[:n])
		return
	}
	plainRanks(dst[:n], keys[:n])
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
