package tm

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
	totals
	key span
}

func (m *memo) advance() {
	m.now, m.before = m.before, m.now
	if m.now.keys = m.now.keys[:0]; m.now.entries == nil {
		m.now.entries = map[uint64]solved{}
	}
	clear(m.now.entries)
}

// recall returns the totals of a cluster whose edges are numbered, if the last
// step had exactly that cluster.
func (m *memo) recall(c *cluster) (totals, bool) {
	from, hash := len(m.now.keys), uint64(0)
	for _, e := range c.edges {
		m.now.keys = append(m.now.keys, float64(e.chooser), float64(e.option), float64(e.first), float64(len(e.sums)), e.base.count, e.base.cost)
		for _, s := range e.sums {
			m.now.keys = append(m.now.keys, s.count, s.cost)
		}
		hash = hash*1099511628211 + math.Float64bits(e.sums[len(e.sums)-1].cost) + uint64(e.first)
	}
	m.hash, m.key = hash, span{from, len(m.now.keys)}
	if old, ok := m.before.entries[hash]; ok && slices.Equal(m.before.keys[old.key.from:old.key.to], m.now.keys[from:]) {
		return old.totals, true
	}
	return totals{}, false
}

// remember keeps the totals of the cluster that was last asked for.
func (m *memo) remember(t totals) { m.now.entries[m.hash] = solved{t, m.key} }
