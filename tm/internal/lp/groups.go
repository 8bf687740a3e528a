package lp

import (
	"cmp"
	"math"
	"slices"
)

// groups finds which pairs depend on one another.
type groups struct {
	degree, parent []int32 // of each trajectory: the truths, then the estimates
	crowded        []*Pair
	begin          []int32 // by root, where its cluster begins in sorted
	sorted         []*Pair
	signature      []uint64 // For each trajectory, it is a hash of the costs of its pairs.
	keyed          []keyedPair
}

// withRivals returns the pairs that share a trajectory with another. A lone
// pair is assigned throughout, and is added to t.
func (g *groups) withRivals(t *Totals, pairs []*Pair, truths, estimates int) []*Pair {
	offset := int32(truths)
	g.degree, g.crowded = zeros(g.degree, truths+estimates), g.crowded[:0]
	for _, p := range pairs {
		g.degree[p.Truth]++
		g.degree[offset+p.Estimate]++
	}
	for _, p := range pairs {
		if g.degree[p.Truth]+g.degree[offset+p.Estimate] == 2 {
			all := p.Sums[len(p.Sums)-1]
			t.Count, t.Cost = t.Count+(all.Count-p.base.Count), t.Cost+(all.Cost-p.base.Cost)
		} else {
			g.crowded = append(g.crowded, p)
		}
	}
	return g.crowded
}

// members returns the cluster whose root is the given truth, after sort. Its pairs
// go by what they hold, so that it looks the same however the estimates are ordered.
func (g *groups) members(root, truths int) []*Pair {
	members := g.sorted[g.begin[root]:g.begin[root+1]]
	if len(members) < 2 {
		return members
	}
	// Pairs are often alike, as when targets start from one point. What else
	// their trajectories meet then tells them apart.
	for _, p := range members {
		g.signature[p.Truth] += math.Float64bits(p.lastCost())
		g.signature[truths+int(p.Estimate)] += 3 * math.Float64bits(p.lastCost())
	}
	g.keyed = g.keyed[:0]
	for _, p := range members {
		g.keyed = append(g.keyed, keyedPair{p, p.lastCost(), g.signature[p.Truth] + g.signature[truths+int(p.Estimate)]})
	}
	slices.SortFunc(g.keyed, byContent)
	for i, k := range g.keyed {
		members[i] = k.Pair
	}
	return members
}

type keyedPair struct {
	*Pair
	cost      float64
	signature uint64
}

func byContent(a, b keyedPair) int {
	switch {
	case a.First != b.First:
		return a.First - b.First
	case a.cost < b.cost:
		return -1
	case a.cost > b.cost:
		return 1
	}
	return cmp.Compare(a.signature, b.signature)
}

// sort orders the pairs by the root of their cluster, which is always a truth.
func (g *groups) sort(pairs []*Pair, truths, estimates int) {
	g.parent, g.begin, g.sorted = resize(g.parent, truths+estimates), zeros(g.begin, truths+1), resize(g.sorted, len(pairs))
	g.signature = zeros(g.signature, truths+estimates)
	for i := range g.parent {
		g.parent[i] = int32(i)
	}
	for _, p := range pairs {
		g.parent[g.find(int32(truths)+p.Estimate)] = g.find(p.Truth)
	}
	for _, p := range pairs {
		g.begin[g.find(p.Truth)]++
	}
	for root := range truths {
		g.begin[root+1] += g.begin[root]
	}
	for _, p := range slices.Backward(pairs) {
		root := g.find(p.Truth)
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
