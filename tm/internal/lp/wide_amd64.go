//go:build !purego

package lp

import "golang.org/x/sys/cpu"

// avxAdvance needs a positive multiple of four edges. Its top is at least enter.
//
//go:noescape
func avxAdvance(values, gain []float64, entered []bool, enter float64) (top float64, topEdge int)

// advanceWide gives the same bits as advance with no prices. It needs leastWide edges.
func advanceWide(values, gain []float64, entered []bool, free, enter float64) (top float64, topEdge int32) {
	if !cpu.X86.HasAVX2 {
		return advance(values, gain, entered, free, enter, nil, nil)
	}
	whole := len(values) &^ 3
	top, topEdge = free, -1
	if highest, edge := avxAdvance(values[:whole], gain[:whole], entered[:whole], enter); highest > free {
		top, topEdge = highest, int32(edge)
	}
	if highest, edge := advance(values[whole:], gain[whole:], entered[whole:], top, enter, nil, nil); edge >= 0 {
		top, topEdge = highest, int32(whole)+edge
	}
	return top, topEdge
}
