package assign

import (
	"math"

	"trajbench/filters/internal/vec"
)

// tagged is a cost that is not negative, rounded down to its first 32 bits, with an index in the other 32.
// Such costs compare as integers, so the least or the greatest is found, with its index, without a branch.
// Branches on costs are often mispredicted. Without them, a 10 × 10 problem takes about 15% less time.
type tagged int64

const (
	tagBits   tagged = 1<<32 - 1
	unbounded tagged = 0x7ff << 52 // This is +∞.
)

// tag keeps the sign of a cost that is below 0, but not its order among such costs.
func tag(cost float64, index int32) tagged { return tagged(math.Float64bits(cost)).retag(index) }

func (t tagged) retag(index int32) tagged { return t&^tagBits | tagged(uint32(index)) }
func (t tagged) index() int32             { return int32(t) }
func (t tagged) cost() float64            { return math.Float64frombits(uint64(t &^ tagBits)) }

// partition splits the rest of a node's assignments into options, and queues the first. An option is the
// subproblem in which a free row must change, and only those before it may. The row that is dearest to
// change goes last, and is then fixed, which raises the others' bounds (Motro and Ghosh's look-ahead).
func (r *Ranker) partition(index int32, limit float64) {
	n := &r.nodes[index]
	states := r.statesOf(n)
	r.load(index, states, int(n.free))
	r.leaving = vec.Resize(r.leaving, int(n.free))
	leaving, dearest := r.leaving, tagged(0)
	for i := 0; i < len(leaving); {
		r.ban[states[i].entry] = r.loaded
		leaving[i] = r.cheapestChange(&states[i])
		if isWithin(n.cost+leaving[i].cost(), limit) {
			dearest = max(dearest, leaving[i].retag(int32(i)))
			i++
			continue
		}
		// This row cannot change in any assignment that is wanted.
		leaving = leaving[:len(leaving)-1]
		r.fix(states, i, len(leaving))
	}
	n.options = int32(len(r.options))
	for last := len(leaving) - 1; last >= 0; last-- {
		if isWithin(n.cost+dearest.cost(), limit) {
			r.options = append(r.options, dearest.retag(int32(last)))
		}
		leaving[dearest.index()] = leaving[last]
		dearest = r.lookAhead(states, leaving[:last], r.fix(states, int(dearest.index()), last))
	}
	r.unload(states)
	r.offer(index, int32(len(r.options)-1))
}

// lookAhead weighs again the rows that wanted a column that is now fixed. It returns the
// dearest change, tagged with its row.
func (r *Ranker) lookAhead(states []state, leaving []tagged, fixed int32) (dearest tagged) {
	for i, change := range leaving {
		if change.index() == fixed {
			change = r.cheapestChange(&states[i])
			leaving[i] = change
		}
		dearest = max(dearest, change.retag(int32(i)))
	}
	return dearest
}

func isWithin(cost, limit float64) bool { return cost <= limit && cost <= math.MaxFloat64 }

// fix moves a row to the given place, and returns its column, which no other row may then take.
func (r *Ranker) fix(states []state, row, place int) (column int32) {
	states[row], states[place] = states[place], states[row]
	column = r.column(states[place].entry)
	r.dual[column] = math.Inf(-1)
	return column
}

// cheapestChange returns the least reduced cost for a free row to take another column, tagged with that column.
func (r *Ranker) cheapestChange(s *state) tagged {
	from, to := r.begin[s.row], r.begin[s.row+1]
	edges, bans, dual, loaded := r.edges[from:to], r.ban[from:], r.dual, r.loaded
	bans = bans[:len(edges)]
	own := r.edges[s.entry].cost - s.dual
	least := unbounded.retag(-1)
	for i := range edges {
		edge := &edges[i]
		extra := edge.cost - own
		if tagged(math.Float64bits(extra)) >= least { // No dual is above 0, and later edges cost more.
			break
		}
		change := tag(extra-dual[edge.column], edge.column)
		if bans[i] == loaded {
			change = least
		}
		least = min(least, change)
	}
	return max(least, 0) // Rounding can take it below 0.
}

// offer queues the cheapest of a node's options up to the given place, if there is one, and removes it.
func (r *Ranker) offer(node, at int32) {
	n := &r.nodes[node]
	if at < n.options {
		return
	}
	options := r.options[n.options : at+1]
	least := tagged(math.MaxInt64)
	for i, option := range options {
		least = min(least, option.retag(int32(i)))
	}
	option := options[least.index()]
	options[least.index()] = options[len(options)-1]
	r.push(waiting{n.cost + option.cost(), node, option.index(), at})
}
