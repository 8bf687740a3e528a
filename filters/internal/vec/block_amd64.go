//go:build !purego

package vec

import "golang.org/x/sys/cpu"

//go:noescape
func avxBlock(dst, a, k []float64)

func block(dst, a, k []float64) {
	if cpu.X86.HasAVX {
		avxBlock(dst[:lanes], a[:len(k)+lanes-1], k)
		return
	}
	plainBlock(dst, a, k)
}
