package measure

import (
	"math"
	"slices"
	"strings"
)

// A distance is recorded twice at each step: as its square, which an RMS needs, and as it is, which a mean needs.

const plainSuffix = ".plain"

// Plain names the series of a distance itself, given that of its squares.
func Plain(squares string) string { return squares + plainSuffix }

// RootOf returns the series of squares whose roots are a plain series. That of a part is not such a root.
func RootOf(plain string) (squares string, ok bool) {
	squares, ok = strings.CutSuffix(plain, plainSuffix)
	return squares, ok && slices.ContainsFunc(all, func(m *Measure) bool { return m.Squares == squares && !m.isPart })
}

// Scale returns the factor by which a series is divided when it is stored for each run.
func (p *Plan) Scale(series string) float64 {
	if slices.ContainsFunc(all, func(m *Measure) bool { return m.Squares == series }) {
		return p.Cutoff * p.Cutoff
	}
	return 1
}

// distanceSeries returns the two series of each name, side by side.
func distanceSeries(names ...string) (series []string) {
	for _, name := range names {
		series = append(series, name, Plain(name))
	}
	return series
}

// setDistance writes a distance's two series, given its square.
func setDistance(dst []float64, square float64) { dst[0], dst[1] = square, math.Sqrt(square) }

// setParts writes the two series of each part of a distance of order p, given the
// distance's square and costs that are in proportion to the parts' p-th powers.
//
// The squares sum to its square, and the p-th powers of the plain parts to its
// p-th power. So at p = 1 the means of the parts add up, as papers print them.
func setParts(dst []float64, square, p float64, costs ...float64) {
	total := 0.0
	for _, cost := range costs {
		total += cost
	}
	for i, cost := range costs {
		if !(cost > 0) {
			continue
		}
		setDistance(dst[2*i:], cost/total*square)
		if p != 2 {
			dst[2*i+1] = math.Pow(cost/total, 1/p) * math.Sqrt(square)
		}
	}
}
