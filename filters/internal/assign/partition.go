package assign

import (
	"math"

	"trajbench/filters/internal/vec"
)

// option is the subproblem in which a free row must change, and only those before it may.
type option struct {
	bound float64
	row   int32
}

// change is the least reduced cost for a free row to take another column, and which that is.
type change struct {
	state
	leaving float64
	column  int32
}

// partition splits the rest of a node's assignments into options, and queues the
// first. The row that is dearest to change goes last, where the most rows are
// free, and is then fixed, which raises the others' bounds (Motro and Ghosh's look-ahead).
func (r *Ranker) partition(index int32, limit float64) {
	n := &r.nodes[index]
	states, at := r.statesOf(n), len(r.options)
	r.load(index, states, int(n.free))
	r.changes = vec.Resize(r.changes, int(n.free))
	changes := r.changes
	for i := range changes {
		changes[i].state = states[i]
		r.weighLeaving(&changes[i])
	}
	for last := len(changes) - 1; last >= 0; last-- {
		dearest, most := last, changes[last].leaving
		for i := range changes[:last] {
			if cost := changes[i].leaving; cost > most {
				dearest, most = i, cost
			}
		}
		states[last], changes[dearest] = changes[dearest].state, changes[last]
		if bound := n.cost + max(most, 0); bound <= limit && bound < math.Inf(1) {
			r.options = append(r.options, option{})
			i := len(r.options) - 1
			for ; i > at && r.options[i-1].bound < bound; i-- {
				r.options[i] = r.options[i-1]
			}
			r.options[i] = option{bound, int32(last)}
		}
		fixed := r.column(states[last].entry)
		r.dual[fixed] = math.Inf(-1)
		for i := range changes[:last] {
			if changes[i].column == fixed {
				r.weighLeaving(&changes[i])
			}
		}
	}
	r.unload(states)
	n.options = int32(at)
	r.offer(index, int32(len(r.options)-1))
}

// offer queues one of a node's options, which are dearest first, if it has that one.
func (r *Ranker) offer(node, at int32) {
	if at >= r.nodes[node].options {
		r.push(waiting{r.options[at].bound, node, r.options[at].row, at})
	}
}

func (r *Ranker) weighLeaving(c *change) {
	from, least, column := r.begin[c.row], math.Inf(1), int32(-1)
	dual, ban, loaded := r.dual, r.ban, r.loaded
	for i, edge := range r.edges[from:r.begin[c.row+1]] {
		if edge.cost >= least { // no dual is above 0
			break
		}
		// A fixed row's column has the dual −∞.
		if cost, e := edge.cost-dual[edge.column], from+int32(i); cost < least && e != c.entry && ban[e] != loaded {
			least, column = cost, edge.column
		}
	}
	c.leaving, c.column = least-(r.edges[c.entry].cost-c.dual), column
}
