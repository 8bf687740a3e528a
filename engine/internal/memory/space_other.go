//go:build !linux

package memory

func addressSpace() float64 { return 0 }
