package assign

import (
	"cmp"
	"math"
	"slices"

	"trajbench/filters/internal/vec"
)

// Private is the column of an entry that no other row can want.
const Private = -1

// Entry is one choice for a row.
type Entry struct {
	Column int32 // or Private
	Cost   float64
}

// Ranker lists the assignments of several problems together, cheapest first. An
// assignment gives each row of its problem one entry, and no column twice.
//
// It is Murty's method (Operations Research 16(3), 1968) with one queue for all
// problems (Motro and Ghosh, Fusion 2019). A subproblem waits under a lower
// bound, and when its turn comes costs one augmenting path from its parent's
// duals (Miller, Stone and Cox, IEEE TAES 33(3), 1997).
type Ranker struct {
	Entries []Entry // of all rows, end to end

	columns  int
	begin    []int32 // of each row's entries, and the end
	edges    []edge  // the Entries, with each row's cheapest first, so that a search can stop early
	problems []problem
	members  []int32 // the rows of each problem, end to end

	nodes   []node
	states  []state
	options []tagged // Each is a bound on what a subproblem adds to its node's cost, and its row.
	leaving []tagged // For each free row, it is the cheapestChange.
	queue   []waiting
	split   int32   // the node that was last returned, and is yet to be partitioned
	first   float64 // the cost of the best assignment
	chosen  []int32
	paths
}

type edge struct {
	column, entry int32 // a private entry has a column of its own
	cost          float64
}

type problem struct {
	from, to int32
	cost     float64
}

// node is a solved subproblem. Its first rows are free, and the rest are fixed.
type node struct {
	problem, parent, banned int32 // banned is the entry that it lacks, and its parent chose
	states, free, options   int32
	cost                    float64
}

// state is a row in a solution, with the dual of its column. An unused column's is 0.
type state struct {
	row, entry int32
	dual       float64
}

// waiting is a problem or a subproblem in the queue.
type waiting struct {
	cost float64
	node int32
	what int32 // a free row of the node, in its order, or one of these
	at   int32 // its option, or −1 on a second try
}

const (
	solved  = -1
	unbegun = -2 // node is then a problem
)

// Reset forgets the rows and the problems.
func (r *Ranker) Reset(columns int) {
	r.columns, r.Entries, r.begin, r.edges = columns, r.Entries[:0], append(r.begin[:0], 0), r.edges[:0]
	r.Restart()
}

// EndRow makes a row of the Entries that were appended since the last, and returns its number.
func (r *Ranker) EndRow() int32 {
	from := len(r.edges)
	for i, e := range r.Entries[from:] {
		next := edge{e.Column, int32(from + i), e.Cost}
		if e.Column == Private {
			next.column = int32(r.columns) + next.entry
		}
		r.edges = append(r.edges, next)
	}
	if row := r.edges[from:]; len(row) > 128 {
		slices.SortStableFunc(row, func(a, b edge) int { return cmp.Compare(a.cost, b.cost) })
	} else {
		for i, e := range row {
			for ; i > 0 && row[i-1].cost > e.cost; i-- {
				row[i] = row[i-1]
			}
			row[i] = e
		}
	}
	r.begin = append(r.begin, int32(len(r.edges)))
	return int32(len(r.begin) - 2)
}

// Restart forgets the problems, and keeps the rows.
func (r *Ranker) Restart() {
	r.problems, r.members, r.nodes, r.states, r.options, r.queue, r.split = r.problems[:0], r.members[:0], r.nodes[:0], r.states[:0], r.options[:0], r.queue[:0], -1
	r.first = math.Inf(1)
}

// Add adds a problem: some rows, and a cost that all its assignments have.
func (r *Ranker) Add(cost float64, rows []int32) {
	r.problems = append(r.problems, problem{int32(len(r.members)), int32(len(r.members) + len(rows)), cost})
	r.members = append(r.members, rows...)
	for _, row := range rows {
		if r.begin[row] == r.begin[row+1] {
			return
		}
		cost += r.edges[r.begin[row]].cost
	}
	r.push(waiting{cost: cost, node: int32(len(r.problems) - 1), what: unbegun})
}

// Next returns the next assignment, unless it costs more than limit, which must
// never rise: its problem, its cost, and its entries in any order. They are
// valid until the next call.
func (r *Ranker) Next(limit float64) (problem int, cost float64, entries []int32, ok bool) {
	r.reserve(r.columns + len(r.Entries))
	if r.split >= 0 {
		r.partition(r.split, limit)
		r.split = -1
	}
	for len(r.queue) > 0 && isWithin(r.queue[0].cost, limit) {
		w := r.pop()
		switch w.what {
		case solved:
			n := &r.nodes[w.node]
			r.split, r.chosen, r.first = w.node, r.chosen[:0], min(r.first, n.cost)
			for _, s := range r.statesOf(n) {
				r.chosen = append(r.chosen, r.edges[s.entry].entry)
			}
			return int(n.problem), n.cost, r.chosen, true
		case unbegun:
			r.solveAfresh(w.node)
		default:
			r.offer(w.node, w.at-1)
			// A search is short if its reach is. One that finds nothing waits, and then looks further.
			horizon := r.horizon(w.cost, limit)
			if !r.solveChild(w.node, w.what, horizon) && r.cut && horizon < limit {
				r.push(waiting{horizon, w.node, w.what, -1})
			}
		}
	}
	return 0, 0, nil, false
}

// horizon returns how far it is worth looking when the queue has reached a cost.
func (r *Ranker) horizon(cost, limit float64) float64 {
	if far := cost + (cost-r.first)/2; far > cost {
		return min(far, limit)
	}
	return limit
}

func (r *Ranker) statesOf(n *node) []state {
	p := r.problems[n.problem]
	return r.states[n.states : n.states+p.to-p.from]
}

func (r *Ranker) column(edge int32) int32 { return r.edges[edge].column }

func (r *Ranker) solveAfresh(index int32) {
	p := r.problems[index]
	n := node{problem: index, parent: -1, banned: -1, states: int32(len(r.states)), free: p.to - p.from}
	for _, row := range r.members[p.from:p.to] {
		r.states = append(r.states, state{row: row, entry: -1})
	}
	states := r.states[n.states:]
	r.loaded++
	ok := true
	for i := 0; ok && i < len(states); i++ {
		if cheapest := r.begin[states[i].row]; r.owner[r.column(cheapest)] == 0 {
			states[i].entry, r.owner[r.column(cheapest)] = cheapest, int32(i+1)
		} else {
			ok = r.augment(states[:i+1], int32(i), -1, math.Inf(1))
		}
	}
	r.finish(n, states, ok)
}

func (r *Ranker) solveChild(parent, row int32, limit float64) bool {
	n := r.nodes[parent]
	from := r.statesOf(&n)
	n.parent, n.banned, n.free, n.states = parent, from[row].entry, row+1, int32(len(r.states))
	r.states = append(r.states, from...)
	states := r.states[n.states:]
	r.load(parent, states, int(n.free))
	r.ban[n.banned] = r.loaded
	ok := r.augment(states[:n.free], row, r.column(n.banned), limit-n.cost)
	r.finish(n, states, ok)
	return ok
}

// finish queues a node whose states are loaded, if it has a solution.
func (r *Ranker) finish(n node, states []state, ok bool) {
	n.cost = r.problems[n.problem].cost
	for i := 0; ok && i < len(states); i++ {
		n.cost += r.edges[states[i].entry].cost
		if i < int(n.free) {
			states[i].dual = r.dual[r.column(states[i].entry)]
		}
	}
	if r.unload(states); !ok {
		r.states = r.states[:n.states]
		return
	}
	r.nodes = append(r.nodes, n)
	r.push(waiting{cost: n.cost, node: int32(len(r.nodes) - 1), what: solved})
}

// The queue is a binary heap. container/heap would allocate for each item.
func (r *Ranker) push(w waiting) {
	r.queue = append(r.queue, w)
	q, i := r.queue, len(r.queue)-1
	for ; i > 0 && q[(i-1)/2].cost > w.cost; i = (i - 1) / 2 {
		q[i] = q[(i-1)/2]
	}
	q[i] = w
}

func (r *Ranker) pop() waiting {
	top, last, q := r.queue[0], r.queue[len(r.queue)-1], r.queue[:len(r.queue)-1]
	i := 0
	for child := 1; child < len(q); child = 2*i + 1 {
		if child+1 < len(q) {
			child += vec.Count(q[child+1].cost < q[child].cost)
		}
		if q[child].cost >= last.cost {
			break
		}
		q[i], i = q[child], child
	}
	r.queue[i], r.queue = last, q
	return top
}
