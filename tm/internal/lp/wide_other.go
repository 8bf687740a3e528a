//go:build !amd64 || purego

package lp

func advanceWide(values, gain []float64, entered []bool, free, enter float64) (top float64, topEdge int32) {
	return advance(values, gain, entered, free, enter, nil, nil)
}
