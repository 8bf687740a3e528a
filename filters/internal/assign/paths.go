package assign

import (
	"math"
)

// paths is the working state of one solution, by column, for shortest augmenting
// paths. Between uses every column is unused, with the dual 0.
type paths struct {
	dual   []float64
	owner  []int32 // the position of its row among the states, plus 1
	ban    []int   // by entry: the value of loaded at which it was last ruled out
	loaded int

	cut      bool // the last search left out something that was beyond its slack
	reached  []reach
	search   int
	frontier []int32
	scanned  []int32
}

// reach is how a search got to a column.
type reach struct {
	distance    float64
	search      int   // when; negated once it is scanned
	from, entry int32 // a position among the states, or spare
}

// spare stands for all the imaginary rows that hold the unused columns, at no
// cost. They make the problem square, which is what lets duals carry over.
const spare = -1

func (p *paths) reserve(columns int) {
	if more := columns - len(p.dual); more > 0 {
		p.dual, p.owner, p.ban, p.reached = append(p.dual, make([]float64, more)...), append(p.owner, make([]int32, more)...), append(p.ban, make([]int, more)...), append(p.reached, make([]reach, more)...)
	}
}

// load sets out a node's solution, of which the first rows are free, and its bans.
func (r *Ranker) load(index int32, states []state, free int) {
	r.loaded++
	for i, s := range states {
		c := r.column(s.entry)
		r.owner[c], r.dual[c] = int32(i+1), s.dual
		if i >= free {
			r.dual[c] = math.Inf(-1)
		}
	}
	for n := &r.nodes[index]; n.parent >= 0; n = &r.nodes[n.parent] {
		r.ban[n.banned] = r.loaded
	}
}

func (r *Ranker) unload(states []state) {
	for _, s := range states {
		if s.entry >= 0 {
			c := r.column(s.entry)
			r.owner[c], r.dual[c] = 0, 0
		}
	}
}

func (p *paths) relax(column int32, distance float64, from, entry int32) {
	switch at := &p.reached[column]; {
	case at.search == p.search && distance < at.distance:
		at.distance, at.from, at.entry = distance, from, entry
	case at.search != p.search && at.search != -p.search:
		*at, p.frontier = reach{distance, p.search, from, entry}, append(p.frontier, column)
	}
}

// nearest takes the nearest column off the frontier.
func (p *paths) nearest() int32 {
	best, least := 0, math.Inf(1)
	for i, c := range p.frontier {
		if d := p.reached[c].distance; d < least {
			best, least = i, d
		}
	}
	c, last := p.frontier[best], len(p.frontier)-1
	p.frontier[best], p.frontier = p.frontier[last], p.frontier[:last]
	p.reached[c].search = -p.search
	return c
}

// augment gives a row another entry by Dijkstra's method on reduced costs. The
// path ends at the target, which is the row's old column, or if that is −1 at
// any unused one. It fails if that would add more than slack to the cost.
func (r *Ranker) augment(states []state, start, target int32, slack float64) bool {
	r.search, r.frontier, r.scanned = r.search+1, r.frontier[:0], r.scanned[:0]
	r.cut = false
	var end int32
	unused := int32(-1) // the first unused column that is reached
	row, base := start, 0.0
	if target >= 0 {
		base = r.dual[target] - r.edges[states[start].entry].cost
	}
	for {
		if row != spare {
			for e, last := r.begin[states[row].row], r.begin[states[row].row+1]; e < last; e++ {
				c, least := r.edges[e].column, base+r.edges[e].cost
				if least > slack { // no dual is above 0
					r.cut = true
					break
				}
				if d := least - r.dual[c]; d > slack {
					r.cut = r.cut || d < math.Inf(1)
				} else if d < math.Inf(1) && r.ban[e] != r.loaded && (unused < 0 || r.owner[c] != 0) {
					if r.relax(c, d, row, e); c == target || target < 0 && r.owner[c] == 0 {
						slack = d
					}
				}
			}
		}
		if len(r.frontier) == 0 {
			return false
		}
		end, row = r.nearest(), spare
		d, owner := r.reached[end].distance, r.owner[end]
		if end == target || owner == 0 && target < 0 {
			break
		}
		if owner > 0 {
			row, r.scanned = owner-1, append(r.scanned, end)
			base = d - (r.edges[states[row].entry].cost - r.dual[end])
		} else if unused < 0 { // its imaginary row may take any column instead
			unused, slack = end, min(slack, d-r.dual[target])
			for _, s := range states {
				if c := r.column(s.entry); d-r.dual[c] <= slack {
					r.relax(c, d-r.dual[c], spare, -1)
				} else {
					r.cut = true
				}
			}
		}
	}
	total := r.reached[end].distance
	for _, c := range r.scanned {
		r.dual[c] += r.reached[c].distance - total
	}
	if unused >= 0 { // shift all duals, so that those of unused columns stay 0
		for _, s := range states {
			r.dual[r.column(s.entry)] += total - r.reached[unused].distance
		}
	}
	for c := end; ; {
		at := r.reached[c]
		if at.from == spare {
			r.owner[c], r.dual[c], c = 0, 0, unused
			continue
		}
		old := states[at.from].entry
		r.owner[c], states[at.from].entry = at.from+1, at.entry
		if at.from == start {
			return true
		}
		c = r.column(old)
	}
}
