package lp

import (
	"slices"
	"sort"
)

// cluster is the linear program of one connected set of pairs. Trajectories of
// one side are the choosers, and the others their options.
//
// Time is cut into stages. A run of steps in which no two pairs that can gain
// share a trajectory is one stage, and this loses nothing: give each such pair
// its highest weight of the run and every other pair its lowest, and the weights
// stay feasible, gain no less and switch no more. Twins, which are
// two pairs of one chooser that gain the same at every step, count as one pair:
// give them their weights at the step where these sum highest.
type cluster struct {
	cutoff, switchCost float64

	edges    []edge
	choosers []int32 // where each chooser's edges begin, and the end
	options  int
	bounds   []int     // the first step of each stage, and the end
	gain     []float64 // by stage, then edge
	highest  float64   // a bound on any chooser's total gain

	local  [2][]int32 // for each trajectory, its number in the cluster plus 1
	events []int
	busy   []int
}

type edge struct {
	*Pair
	chooser, option int32
	twinUntil       int // before this step it is an earlier edge's twin
}

func (c *cluster) steps() int { return len(c.bounds) - 1 }

// meetings counts the pairs of edges that share a chooser.
func (c *cluster) meetings() (n float64) {
	for i, end := range c.choosers[1:] {
		n += float64(end-c.choosers[i]) * float64(end-c.choosers[i])
	}
	return n
}

// number gives the pairs' trajectories their numbers within the cluster.
func (c *cluster) number(pairs []*Pair) {
	var sizes [2]int32
	number := func(side int, id int32) int32 {
		for int(id) >= len(c.local[side]) {
			c.local[side] = append(c.local[side], 0)
		}
		if c.local[side][id] == 0 {
			sizes[side]++
			c.local[side][id] = sizes[side]
		}
		return c.local[side][id] - 1
	}
	c.edges = c.edges[:0]
	for _, p := range pairs {
		c.edges = append(c.edges, edge{Pair: p, chooser: number(0, p.Truth), option: number(1, p.Estimate)})
	}
	for _, p := range pairs {
		c.local[0][p.Truth], c.local[1][p.Estimate] = 0, 0
	}
	c.options = int(sizes[1])
	if c.estimatesChoose(sizes) {
		for i := range c.edges {
			e := &c.edges[i]
			e.chooser, e.option, c.options = e.option, e.chooser, int(sizes[0])
		}
	}
	slices.SortStableFunc(c.edges, func(a, b edge) int { return int(a.chooser - b.chooser) })
	c.choosers = c.choosers[:0]
	for i, e := range c.edges {
		if int(e.chooser) == len(c.choosers) {
			c.choosers = append(c.choosers, int32(i))
		}
	}
	c.choosers = append(c.choosers, int32(len(c.edges)))
}

// estimatesChoose reports whether rivals meet more at the estimates than at the
// truths. Rivals at a chooser cost nothing, as its Viterbi pass settles them.
func (c *cluster) estimatesChoose(sizes [2]int32) bool {
	c.busy = zeros(c.busy, int(sizes[0]+sizes[1])) // each trajectory's longest pair
	for _, e := range c.edges {
		truth, estimate := &c.busy[e.chooser], &c.busy[sizes[0]+e.option]
		*truth, *estimate = max(*truth, len(e.Sums)), max(*estimate, len(e.Sums))
	}
	unrivalled := 0
	for i, longest := range c.busy {
		if i >= int(sizes[0]) {
			longest = -longest
		}
		unrivalled += longest
	}
	return unrivalled > 0
}

func (c *cluster) cutStages() {
	c.events = c.events[:0]
	longest := 0
	for i := range c.edges {
		e := &c.edges[i]
		e.twinUntil = e.First + e.twinSteps(c.edges[c.choosers[e.chooser]:i])
		c.events, longest = append(c.events, e.First, e.twinUntil, e.End()), max(longest, len(e.Sums))
	}
	slices.Sort(c.events)
	c.events = slices.Compact(c.events)
	if c.switchCost >= float64(longest)*c.cutoff {
		// No pair can gain the cost of a switch, so all time is one stage.
		c.bounds = append(c.bounds[:0], c.events[0], c.events[len(c.events)-1])
		return
	}
	c.bounds, c.busy = c.bounds[:0], zeros(c.busy, len(c.choosers)+c.options)
	for i, from := range c.events[:len(c.events)-1] {
		c.bounds = append(c.bounds, from)
		if c.contested(from, i+1) {
			for step := from + 1; step < c.events[i+1]; step++ {
				c.bounds = append(c.bounds, step)
			}
		}
	}
	c.bounds = append(c.bounds, c.events[len(c.events)-1])
}

// twinSteps returns for how many of its first steps the pair is the twin of one of the others.
func (p *Pair) twinSteps(others []edge) int {
	// Running totals that have once differed hardly ever agree again. So a bisection
	// finds the likeliest twin, and only that one is compared whole.
	var twin []Sum
	steps := 0
	for _, other := range others {
		both := min(len(p.Sums), len(other.Sums))
		if other.First == p.First && other.base == p.base && steps < both && p.Sums[steps] == other.Sums[steps] {
			from := steps
			steps += sort.Search(both-from, func(i int) bool { return p.Sums[from+i] != other.Sums[from+i] })
			twin = other.Sums
		}
	}
	return commonPrefix(p.Sums, twin)
}

func commonPrefix(a, b []Sum) int {
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return i
		}
	}
	return min(len(a), len(b))
}

// contested reports whether two pairs that span the step share a trajectory.
func (c *cluster) contested(step, mark int) bool {
	for _, e := range c.edges {
		if e.First <= step && step < e.End() {
			chooser, option := &c.busy[c.options+int(e.chooser)], &c.busy[e.option]
			if *chooser == mark && step >= e.twinUntil || *option == mark {
				return true
			}
			*chooser, *option = mark, mark
		}
	}
	return false
}

// fill works out what each edge gains in each stage.
func (c *cluster) fill() {
	const block = 32 // So many stages of gains stay in the fastest cache while each edge writes its own.
	c.gain = zeros(c.gain, c.steps()*len(c.edges))
	for from := 0; from < c.steps(); from += block {
		bounds := c.bounds[from : min(from+block, c.steps())+1]
		for i, e := range c.edges {
			if e.First < bounds[len(bounds)-1] && e.End() > bounds[0] {
				e.gains(c.gain[from*len(c.edges)+i:], len(c.edges), bounds, c.cutoff)
			}
		}
	}
	first, end := c.bounds[0], c.bounds[c.steps()]
	c.highest = 0
	for _, e := range c.edges {
		c.highest += (e.Before(end).Count - e.Before(first).Count) * c.cutoff
	}
	c.highest = min(c.highest, float64(end-first)*c.cutoff)
}

// gains writes what the pair gains between each bound and the next, a stride apart.
func (p *Pair) gains(dst []float64, stride int, bounds []int, cutoff float64) {
	pair := *p // A copy cannot be changed by the writes, so it stays in registers.
	before := pair.Before(bounds[0])
	for t, step := range bounds[1:] {
		after := pair.Before(step)
		dst[t*stride] = (after.Count-before.Count)*cutoff - (after.Cost - before.Cost)
		before = after
	}
}
