package lp

import (
	"math"
	"slices"
)

// memo keeps the solutions of this step's clusters and the last step's. An
// episode that lies in the past comes up again unchanged at every step.
type memo struct {
	now, before generation
	hash        uint64
	key         span
}

type generation struct {
	keys    []float64 // end to end
	entries map[uint64]solved
}

type solved struct {
	Totals
	key span
}

func (m *memo) advance() {
	m.now, m.before = m.before, m.now
	m.now.keys = m.now.keys[:0]
	if m.now.entries == nil {
		m.now.entries = map[uint64]solved{}
	}
	clear(m.now.entries)
}

// recall returns the totals of a cluster whose edges are numbered, if the last
// step had exactly that cluster.
func (m *memo) recall(c *cluster) (Totals, bool) {
	from, hash := len(m.now.keys), uint64(0)
	for _, e := range c.edges {
		m.now.keys = append(m.now.keys, float64(e.chooser), float64(e.option), float64(e.First), float64(len(e.Sums)), e.base.Count, e.base.Cost)
		for _, s := range e.Sums {
			m.now.keys = append(m.now.keys, s.Count, s.Cost)
		}
		hash = hash*1099511628211 + math.Float64bits(e.Sums[len(e.Sums)-1].Cost) + uint64(e.First)
	}
	m.hash, m.key = hash, span{from, len(m.now.keys)}
	if old, ok := m.before.entries[hash]; ok && slices.Equal(m.before.keys[old.key.from:old.key.to], m.now.keys[from:]) {
		return old.Totals, true
	}
	return Totals{}, false
}

// remember keeps the totals of the cluster that was last asked for.
func (m *memo) remember(t Totals) { m.now.entries[m.hash] = solved{t, m.key} }
