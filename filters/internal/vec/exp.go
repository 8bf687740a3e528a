package vec

import "math"

const expSteps = 256

// powers holds the bits of 2^(i/expSteps).
var powers = func() (table [expSteps]uint64) {
	for i := range table {
		table[i] = math.Float64bits(math.Exp2(float64(i) / expSteps))
	}
	return table
}()

// Exp replaces each value, which is at most 0, with its exponential, correct to
// a few units in the last place. It writes x as k·ln 2/256 + r, and takes the
// first factor from a table and the second from its series. Calls of math.Exp
// cannot overlap, and take three times as long.
func Exp(values []float64) {
	const (
		high  = 0x1.62e42fee00000p-1 / expSteps // its product with k is exact
		low   = math.Ln2/expSteps - high
		round = 0x1.8p52 // adding it leaves the nearest integer in the low bits
	)
	for i, x := range values {
		if !(x > -700) {
			values[i] = math.Exp(x)
			continue
		}
		k := float64(x*(expSteps/math.Ln2)) + round
		bits := math.Float64bits(k)
		k -= round
		r := x - k*high - k*low
		scale := math.Float64frombits(powers[bits%expSteps] + bits/expSteps<<52)
		values[i] = scale + scale*(r+r*r*(0.5+r*(1.0/6+r*(1.0/24))))
	}
}
