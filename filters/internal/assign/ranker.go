package assign

import (
	"math"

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
	least    []float64
	problems []problem
	members  []int32 // the rows of each problem, end to end

	nodes   []node
	states  []state
	options []option
	queue   []waiting
	split   int32 // the node that was last returned, and is yet to be partitioned
	chosen  []int32
	paths
}

type problem struct {
	from, to int32
	cost     float64
}

// node is a solved subproblem. Its first rows are free, and the rest are fixed.
type node struct {
	problem, parent, banned int32 // banned is the entry that it lacks, and its parent chose
	states, free            int32
	cost                    float64
}

// state is a row in a solution, with the dual of its column. An unused column's is 0.
type state struct {
	row, entry int32
	dual       float64
}

// option is the subproblem in which a free row must change, and only those before it may.
type option struct{ bound float64 }

// waiting is a problem or a subproblem in the queue.
type waiting struct {
	cost float64
	node int32
	what int32 // a free row of the node, in its order, or one of these
	at   int32 // the node's options
}

const (
	solved  = -1
	unbegun = -2 // node is then a problem
)

// Reset forgets the rows and the problems.
func (r *Ranker) Reset(columns int) {
	r.columns, r.Entries, r.begin, r.least = columns, r.Entries[:0], append(r.begin[:0], 0), r.least[:0]
	r.Restart()
}

// EndRow makes a row of the Entries that were appended since the last, and returns its number.
func (r *Ranker) EndRow() int32 {
	least := math.Inf(1)
	for _, e := range r.Entries[r.begin[len(r.begin)-1]:] {
		least = min(least, e.Cost)
	}
	r.begin, r.least = append(r.begin, int32(len(r.Entries))), append(r.least, least)
	return int32(len(r.least) - 1)
}

// Restart forgets the problems, and keeps the rows.
func (r *Ranker) Restart() {
	r.problems, r.members, r.nodes, r.states, r.options, r.queue, r.split = r.problems[:0], r.members[:0], r.nodes[:0], r.states[:0], r.options[:0], r.queue[:0], -1
}

// Add adds a problem: some rows, and a cost that all its assignments have.
func (r *Ranker) Add(cost float64, rows []int32) {
	r.problems = append(r.problems, problem{int32(len(r.members)), int32(len(r.members) + len(rows)), cost})
	r.members = append(r.members, rows...)
	for _, row := range rows {
		cost += r.least[row]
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
	for len(r.queue) > 0 && r.queue[0].cost <= limit && r.queue[0].cost < math.Inf(1) {
		w := r.pop()
		switch w.what {
		case solved:
			n := &r.nodes[w.node]
			r.split, r.chosen = w.node, r.chosen[:0]
			for _, s := range r.statesOf(n) {
				r.chosen = append(r.chosen, s.entry)
			}
			return int(n.problem), n.cost, r.chosen, true
		case unbegun:
			r.solveAfresh(w.node)
		default:
			if w.what+1 < r.nodes[w.node].free {
				r.push(waiting{r.options[w.at+w.what+1].bound, w.node, w.what + 1, w.at})
			}
			r.solveChild(w.node, w.what, limit)
		}
	}
	return 0, 0, nil, false
}

func (r *Ranker) statesOf(n *node) []state {
	p := r.problems[n.problem]
	return r.states[n.states : n.states+p.to-p.from]
}

// column gives each private entry a column of its own.
func (r *Ranker) column(entry int32) int32 {
	if c := r.Entries[entry].Column; c != Private {
		return c
	}
	return int32(r.columns) + entry
}

// partition orders a node's free rows by a bound on the cost of changing each,
// and queues the first. The likeliest change has the fewest rows left free.
func (r *Ranker) partition(index int32, limit float64) {
	n := &r.nodes[index]
	states, at := r.statesOf(n), len(r.options)
	r.load(index, states, int(n.free))
	r.options = vec.Extend(r.options, int(n.free))
	options, kept := r.options[at:], 0
	for i := range int(n.free) {
		s, change := states[i], math.Inf(1)
		for e := r.begin[s.row]; e < r.begin[s.row+1]; e++ {
			if e != s.entry && r.ban[e] != r.loaded {
				change = min(change, r.Entries[e].Cost-r.dual[r.column(e)]) // a fixed row's column has the dual −∞
			}
		}
		bound := n.cost + max(change-(r.Entries[s.entry].Cost-s.dual), 0)
		if !(bound <= limit && bound < math.Inf(1)) {
			continue // this row can never change, and so is fixed
		}
		states[i] = states[kept]
		j := kept
		for ; j > 0 && options[j-1].bound > bound; j-- {
			options[j], states[j] = options[j-1], states[j-1]
		}
		options[j], states[j] = option{bound}, s
		kept++
	}
	r.unload(states)
	if n.free, r.options = int32(kept), r.options[:at+kept]; kept > 0 {
		r.push(waiting{options[0].bound, index, 0, int32(at)})
	}
}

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
		ok = r.augment(states[:i+1], int32(i), -1, math.Inf(1))
	}
	r.finish(n, states, ok)
}

func (r *Ranker) solveChild(parent, row int32, limit float64) {
	n := r.nodes[parent]
	from := r.statesOf(&n)
	n.parent, n.banned, n.free, n.states = parent, from[row].entry, row+1, int32(len(r.states))
	r.states = append(r.states, from...)
	states := r.states[n.states:]
	r.load(parent, states, int(n.free))
	r.ban[n.banned] = r.loaded
	r.finish(n, states, r.augment(states[:n.free], row, r.column(n.banned), limit-n.cost))
}

// finish queues a node whose states are loaded, if it has a solution.
func (r *Ranker) finish(n node, states []state, ok bool) {
	n.cost = r.problems[n.problem].cost
	for i := 0; ok && i < len(states); i++ {
		if n.cost += r.Entries[states[i].entry].Cost; i < int(n.free) {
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
