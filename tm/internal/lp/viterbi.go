package lp

import "slices"

// leg is a stretch of stages [from, to) in which a chooser keeps one edge.
type leg struct{ edge, from, to int32 }

// viterbi finds one chooser's best path when no other chooser is in its way.
// That program has a whole optimum, so the dynamic program solves it.
type viterbi struct {
	values  []float64
	taken   []int32 // the options of the chooser's edges, if there are prices
	entered []bool  // by stage and edge: the best way there takes up the edge then
	left    []int32 // by stage: the edge that the best way to be free drops then, or -1
	priced  []bool  // If it is not nil, it marks the only stages that have prices.
}

// leastWide is how many edges make vector instructions worth their start.
const leastWide = 8

// best appends the best path's legs to dst, latest first, and returns its gain
// less its switches and the prices of its options. Prices are by stage, then
// option, and may be nil.
func (v *viterbi) best(dst []leg, c *cluster, chooser int, prices []float64) ([]leg, float64) {
	first := int(c.choosers[chooser])
	edges := c.edges[first:c.choosers[chooser+1]]
	steps, n := c.steps(), len(edges)
	v.values, v.entered, v.left = zeros(v.values, n), resize(v.entered, steps*n), resize(v.left, steps)
	values := v.values
	v.taken = v.taken[:0]
	for i := 0; prices != nil && i < n; i++ {
		v.taken = append(v.taken, edges[i].option)
	}
	free, top, topEdge := 0.0, 0.0, int32(-1)
	for t := range steps {
		v.left[t] = -1
		if top-c.switchCost > free {
			free, v.left[t] = top-c.switchCost, topEdge
		}
		gain := c.gain[t*len(c.edges)+first:][:n]
		entered := v.entered[t*n:][:n]
		switch {
		case prices != nil && (v.priced == nil || v.priced[t]):
			top, topEdge = advance(values, gain, entered, free, free-c.switchCost, v.taken, prices[t*c.options:])
		case n >= leastWide:
			top, topEdge = advanceWide(values, gain, entered, free, free-c.switchCost)
		default:
			top, topEdge = advance(values, gain, entered, free, free-c.switchCost, nil, nil)
		}
	}

	at, to := topEdge, int32(steps)
	for t := int32(steps) - 1; t >= 0; t-- {
		if at >= 0 && (t == 0 || v.entered[int(t)*n+int(at)]) {
			dst, at = append(dst, leg{int32(first) + at, t, to}), -1
		}
		if at < 0 {
			at, to = v.left[t], t
		}
	}
	return dst, top
}

// advance takes the value of each edge through one stage. It returns the highest, or that of
// being free with the edge −1. As a function of its own, it keeps its variables in registers.
//
//go:noinline
func advance(values, gain []float64, entered []bool, free, enter float64, options []int32, prices []float64) (top float64, topEdge int32) {
	top, topEdge = free, -1
	gain, entered = gain[:len(values)], entered[:len(values)]
	for i, value := range values {
		enters := enter > value
		if entered[i] = enters; enters {
			value = enter
		}
		value += gain[i]
		if i < len(options) {
			value -= prices[options[i]]
		}
		values[i] = value
		if value > top {
			top, topEdge = value, int32(i)
		}
	}
	return top, topEdge
}

// bestOfAll returns in dst every chooser's best path, and the sum of their
// profits. That sum and the sum of the prices together bound the optimum.
func (v *viterbi) bestOfAll(dst []leg, c *cluster, prices []float64) (_ []leg, profits float64) {
	dst = dst[:0]
	for chooser := range len(c.choosers) - 1 {
		var profit float64
		dst, profit = v.best(dst, c, chooser, prices)
		profits += profit
	}
	return dst, profits
}

// credit adds a path to the totals.
func (c *cluster) credit(t *Totals, path []leg, weight float64) {
	for _, l := range path {
		t.add(c.edges[l.edge].Pair, c.bounds[l.from], c.bounds[l.to], weight)
		t.note(c, int(l.edge), int(l.from), int(l.to), weight)
		t.Switches += weight * c.switches(l)
	}
}

// switches counts a leg's ends that lie inside the horizon.
func (c *cluster) switches(l leg) (n float64) {
	if l.from > 0 {
		n++
	}
	if int(l.to) < c.steps() {
		n++
	}
	return n
}

// value returns a path's gain less its switches.
func (c *cluster) value(path []leg) (v float64) {
	for _, l := range path {
		for t := l.from; t < l.to; t++ {
			v += c.gain[int(t)*len(c.edges)+int(l.edge)]
		}
		v -= c.switchCost * c.switches(l)
	}
	return v
}

// collide reports whether two of the legs take one option at once. It reorders them.
func (c *cluster) collide(legs []leg) bool {
	option := func(l leg) int32 { return c.edges[l.edge].option }
	slices.SortFunc(legs, func(a, b leg) int {
		if d := option(a) - option(b); d != 0 {
			return int(d)
		}
		return int(a.from - b.from)
	})
	for i := 1; i < len(legs); i++ {
		if option(legs[i]) == option(legs[i-1]) && legs[i].from < legs[i-1].to {
			return true
		}
	}
	return false
}
