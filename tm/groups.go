package tm

import (
	"cmp"
	"slices"
)

// groups finds which pairs depend on one another.
type groups struct {
	degree, parent []int32 // of each trajectory: the truths, then the estimates
	crowded        []*pair
	begin          []int32 // by root, where its cluster begins in sorted
	sorted         []*pair
}

// withRivals returns the pairs that share a trajectory with another. A lone
// pair is assigned throughout, and is added to t.
func (g *groups) withRivals(t *totals, pairs []*pair, truths, estimates int) []*pair {
	offset := int32(truths)
	g.degree, g.crowded = zeros(g.degree, truths+estimates), g.crowded[:0]
	for _, p := range pairs {
		g.degree[p.truth]++
		g.degree[offset+p.estimate]++
	}
	for _, p := range pairs {
		if g.degree[p.truth]+g.degree[offset+p.estimate] == 2 {
			all := p.sums[len(p.sums)-1]
			t.count, t.cost = t.count+(all.count-p.base.count), t.cost+(all.cost-p.base.cost)
		} else {
			g.crowded = append(g.crowded, p)
		}
	}
	return g.crowded
}

// members returns the cluster whose root is the given truth, after sort. Its pairs
// go by what they hold, so that it looks the same however the estimates are ordered.
func (g *groups) members(root int) []*pair {
	members := g.sorted[g.begin[root]:g.begin[root+1]]
	if len(members) > 1 {
		slices.SortFunc(members, byStart)
	}
	return members
}

func byStart(a, b *pair) int {
	if a.first != b.first {
		return a.first - b.first
	}
	return cmp.Compare(a.sums[len(a.sums)-1].cost, b.sums[len(b.sums)-1].cost)
}

// sort orders the pairs by the root of their cluster, which is always a truth.
func (g *groups) sort(pairs []*pair, truths, estimates int) {
	g.parent, g.begin, g.sorted = resize(g.parent, truths+estimates), zeros(g.begin, truths+1), resize(g.sorted, len(pairs))
	for i := range g.parent {
		g.parent[i] = int32(i)
	}
	for _, p := range pairs {
		g.parent[g.find(int32(truths)+p.estimate)] = g.find(p.truth)
	}
	for _, p := range pairs {
		g.begin[g.find(p.truth)]++
	}
	for root := range truths {
		g.begin[root+1] += g.begin[root]
	}
	for _, p := range slices.Backward(pairs) {
		root := g.find(p.truth)
		g.begin[root]--
		g.sorted[g.begin[root]] = p
	}
}

func (g *groups) find(i int32) int32 {
	for g.parent[i] != i {
		g.parent[i] = g.parent[g.parent[i]]
		i = g.parent[i]
	}
	return i
}
