package lp

import (
	"math"
	"slices"
)

// memo keeps the solutions of recent clusters. An episode that lies in the past comes up again
// unchanged at every step, and one that a filter stops reporting often comes back a few steps later.
type memo struct {
	now, before generation
}

// generation is the clusters that came up in some consecutive steps.
type generation struct {
	edges   []savedEdge
	sums    []Sum
	entries map[uint64]solved
}

// savedEdge is all that an edge's part in the solution depends on.
type savedEdge struct {
	chooser, option int32
	first           int
	base            Sum
	sums            span
}

type solved struct {
	Totals
	edges span
}

// generationSums is how many sums fill a generation. They take a megabyte.
const generationSums = 1 << 16

// advance starts a step. It forgets everything at a run's first, and otherwise the older generation if the newer one is full.
func (m *memo) advance(step int) {
	switch {
	case step == 1:
		m.now.reset()
		m.before.reset()
	case len(m.now.sums) >= generationSums:
		m.now, m.before = m.before, m.now
		m.now.reset()
	}
}

func (g *generation) reset() {
	g.edges, g.sums = g.edges[:0], g.sums[:0]
	clear(g.entries)
}

// recall returns the totals of a cluster whose edges are numbered, if exactly that cluster is known.
func (m *memo) recall(c *cluster) (Totals, bool) {
	hash := c.hash()
	if t, ok := m.now.find(c, hash); ok {
		return t, true
	}
	t, ok := m.before.find(c, hash)
	if ok {
		m.remember(c, t)
	}
	return t, ok
}

func (m *memo) remember(c *cluster, t Totals) {
	g := &m.now
	if g.entries == nil {
		g.entries = map[uint64]solved{}
	}
	g.entries[c.hash()] = solved{t, span{len(g.edges), len(g.edges) + len(c.edges)}}
	for _, e := range c.edges {
		sums := span{len(g.sums), len(g.sums) + len(e.Sums)}
		g.edges = append(g.edges, savedEdge{e.chooser, e.option, e.First, e.base, sums})
		g.sums = append(g.sums, e.Sums...)
	}
}

func (g *generation) find(c *cluster, hash uint64) (Totals, bool) {
	old, ok := g.entries[hash]
	if !ok || old.edges.to-old.edges.from != len(c.edges) {
		return Totals{}, false
	}
	for i, saved := range g.edges[old.edges.from:old.edges.to] {
		e := &c.edges[i]
		alike := saved.chooser == e.chooser && saved.option == e.option && saved.first == e.First && saved.base == e.base
		if !alike || !slices.Equal(g.sums[saved.sums.from:saved.sums.to], e.Sums) {
			return Totals{}, false
		}
	}
	return old.Totals, true
}

func (c *cluster) hash() (hash uint64) {
	const prime = 1099511628211 // This is the multiplier of the FNV hash.
	for _, e := range c.edges {
		hash = hash*prime + math.Float64bits(e.lastCost()) + uint64(e.First)
	}
	return hash
}
