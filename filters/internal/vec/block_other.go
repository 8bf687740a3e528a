//go:build !amd64 || purego

package vec

func block(dst, a, k []float64) { plainBlock(dst, a, k) }
