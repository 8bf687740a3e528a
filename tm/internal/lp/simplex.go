package lp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// simplex solves a cluster by column generation. A column is one chooser's
// path through time, and Viterbi passes find the columns worth adding. The rows
// say that each chooser's paths, and the paths that take an option at a stage,
// weigh at most 1. Only the tight rows are in the basis, so the work follows the
// number of real conflicts.
//
// Each option's capacity is raised by a tiny, uneven amount, which keeps the
// method from cycling. The answer is read from the last basis with the true
// capacities, and is accepted only if it is feasible and meets the dual bound.
type simplex struct {
	viterbi
	*cluster
	legs []leg

	// Rows are the options by stage, then the choosers.
	prices  []float64
	state   []rowState
	touched []int32
	stale   []bool // for each chooser: a price has fallen since its last pass
	cheaper []bool // for each option

	basis     basis
	rows      []int32
	columns   []column
	entering  column
	direction []float64
	pivots    int // since the inverse was last made afresh
	work      float64
}

// rowState is kept together because a column's rows lie far apart in memory.
type rowState struct {
	used, change float64
	position     int32 // It is the place in the basis plus 1, or 0.
}

type column struct {
	chooser       int
	legs          []leg
	value, weight float64
}

const (
	perturbation = 1e-7
	pivotFloor   = 1e-9
	mostBasis    = 4096 // rows
)

// solve adds the optimum to t, unless it would take more than the budget.
func (s *simplex) solve(t *Totals, c *cluster, budget float64) bool {
	s.cluster = c
	choosers := len(c.choosers) - 1
	s.start(choosers)
	tolerance := 1e-13 * c.highest
	for chooser, idle := 0, 0; ; chooser = (chooser + 1) % choosers {
		if s.work > budget || s.pivots > 32+len(s.rows) && !s.refresh() {
			return false
		}
		row := s.chooserRow(chooser)
		if worst := s.lowestPrice(); worst >= 0 && s.prices[s.rows[worst]] < -tolerance {
			idle = 0
			if !s.pivot(worst, -s.prices[s.rows[worst]]) {
				return false
			}
			continue
		}
		if s.stale[chooser] {
			e := &s.entering
			var profit float64
			e.legs, profit = s.best(e.legs[:0], c, chooser, s.prices)
			s.work += float64(4 * c.steps() * int(c.choosers[chooser+1]-c.choosers[chooser]+1))
			profit -= s.prices[row]
			if profit > tolerance {
				e.chooser, e.value = chooser, c.value(e.legs)
				idle = 0
				if !s.pivot(-1, profit) {
					return false
				}
				continue
			}
			s.stale[chooser] = false
		}
		idle++
		if idle == choosers {
			if s.finish(t) {
				return true
			}
			idle = 0
			if s.pivots == 0 || !s.refresh() {
				return false
			}
		}
	}
}

func (s *simplex) chooserRow(chooser int) int32 { return int32(s.steps()*s.options + chooser) }

// capacity returns the most that a row may weigh.
func (s *simplex) capacity(row int32) float64 {
	if row >= s.chooserRow(0) {
		return 1
	}
	uneven := float64(uint32(row+1)*2654435761) / (1 << 32) // This is Knuth's multiplicative hash.
	return 1 + perturbation*(1+uneven)
}

func (s *simplex) start(choosers int) {
	n := int(s.chooserRow(choosers))
	s.prices, s.state = zeros(s.prices, n), zeros(s.state, n)
	s.priced, s.stale = zeros(s.priced, s.steps()), resize(s.stale, choosers)
	for i := range s.stale {
		s.stale[i] = true
	}
	s.rows, s.columns, s.pivots, s.work, s.basis.size = s.rows[:0], s.columns[:0], 0, 0, 0
}

// refresh clears the rounding errors that the inverse and the prices have gathered.
func (s *simplex) refresh() bool {
	for i := range s.rows {
		clear(s.basis.row(i))
	}
	for j := range s.columns {
		s.touched = s.touched[:0]
		s.load(&s.columns[j], 1)
		for _, row := range s.touched {
			if at := s.state[row].position; at > 0 {
				s.basis.row(int(at - 1))[j] = 1
			}
			s.state[row].change = 0
		}
	}
	if !s.basis.invert() {
		return false
	}
	s.direction = zeros(s.direction, len(s.rows))
	for j, col := range s.columns {
		floats.AddScaled(s.direction, col.value, s.basis.row(j))
	}
	for i, row := range s.rows {
		s.prices[row] = s.direction[i]
	}
	for i := range s.stale {
		s.stale[i] = true
	}
	s.pivots, s.work = 0, s.work+math.Pow(float64(len(s.rows)), 3)/4
	return true
}

func (s *simplex) lowestPrice() int {
	lowest, price := -1, 0.0
	for i, row := range s.rows {
		if s.prices[row] < price {
			lowest, price = i, s.prices[row]
		}
	}
	return lowest
}

func (s *simplex) uses(col *column, row int32) bool {
	if row >= s.chooserRow(0) {
		return row == s.chooserRow(col.chooser)
	}
	t, option := row/int32(s.options), row%int32(s.options)
	for _, l := range col.legs {
		if l.from <= t && t < l.to {
			return s.edges[l.edge].option == option
		}
	}
	return false
}

// load adds a column's rows to change.
func (s *simplex) load(col *column, amount float64) {
	own := int(s.chooserRow(col.chooser))
	s.loadRows(own, own+1, amount)
	for _, l := range col.legs {
		s.loadRows(int(l.from)*s.options+int(s.edges[l.edge].option), int(l.to)*s.options, amount)
	}
	s.work += float64(4 * s.steps())
}

// loadRows adds to the change of one row in each stage, from the first row to before the end.
func (s *simplex) loadRows(first, end int, amount float64) {
	state, touched := s.state[:end], s.touched
	for row := first; row < end; row += s.options {
		if state[row].change == 0 {
			touched = append(touched, int32(row))
		}
		state[row].change += amount
	}
	s.touched = touched
}

// pivot brings into the basis the slack of the tight row at position released,
// or the entering column if that is negative. profit is its reduced cost.
func (s *simplex) pivot(released int, profit float64) bool {
	// A unit step lowers the basic columns by direction, and the slacks by change.
	s.direction, s.touched = zeros(s.direction, len(s.rows)), s.touched[:0]
	if released >= 0 {
		s.basis.addColumn(s.direction, released)
	} else {
		s.load(&s.entering, 1)
		for _, row := range s.touched {
			if at := s.state[row].position; at > 0 {
				s.basis.addColumn(s.direction, int(at-1))
			}
		}
	}
	step, leaving, blocking := math.Inf(1), -1, int32(-1)
	for i, d := range s.direction {
		if math.Abs(d) <= pivotFloor {
			s.direction[i] = 0
			continue
		}
		s.load(&s.columns[i], -d)
		if d > 0 && s.columns[i].weight < step*d {
			step, leaving = s.columns[i].weight/d, i
		}
	}
	for _, row := range s.touched {
		if r := &s.state[row]; r.change > pivotFloor && r.position == 0 {
			if slack := s.capacity(row) - r.used; slack < step*r.change {
				step, blocking = slack/r.change, row
			}
		}
	}
	if math.IsInf(step, 0) || len(s.rows) >= mostBasis {
		return false
	}
	for i, d := range s.direction {
		s.columns[i].weight -= step * d
	}
	for _, row := range s.touched {
		r := &s.state[row]
		r.used += step * r.change
		r.change = 0
	}
	// A blocking row first joins the basis with its slack as a column, and a
	// released row's slack then leaves with its row, so that every case is one
	// replacement of a column.
	if blocking >= 0 {
		leaving = len(s.rows)
		s.tighten(blocking, released < 0)
	}
	s.pivots++
	s.work += s.basis.replace(leaving, s.direction)
	s.reprice(s.basis.row(leaving), profit)
	if released >= 0 {
		s.release(released, leaving, step)
		return true
	}
	s.entering.weight = step
	s.columns[leaving], s.entering = s.entering, s.columns[leaving]
	return true
}

func (s *simplex) tighten(row int32, withEntering bool) {
	inverse, own := s.basis.grow(), 0.0
	if withEntering && s.uses(&s.entering, row) {
		own = 1
	}
	for i := range s.columns {
		if s.uses(&s.columns[i], row) {
			floats.AddScaled(inverse, -1, s.basis.row(i))
			own -= s.direction[i]
		}
	}
	s.direction, s.rows = append(s.direction, own), append(s.rows, row)
	s.state[row].position = int32(len(s.rows))
	if row < s.chooserRow(0) {
		s.priced[int(row)/s.options] = true
	}
	s.columns = slices.Grow(s.columns, 1)[:len(s.rows)]
}

func (s *simplex) release(at, slackColumn int, slack float64) {
	row, last := s.rows[at], len(s.rows)-1
	s.basis.shrink(slackColumn, at)
	s.rows[at] = s.rows[last]
	s.state[s.rows[at]].position = int32(at + 1)
	s.prices[row], s.state[row] = 0, rowState{used: s.capacity(row) - slack}
	s.columns[slackColumn], s.columns[last] = s.columns[last], s.columns[slackColumn]
	s.rows, s.columns = s.rows[:last], s.columns[:last]
}

// reprice moves the prices, and marks the choosers that this may tempt.
func (s *simplex) reprice(along []float64, amount float64) {
	s.cheaper = zeros(s.cheaper, s.options)
	for i, v := range along {
		row := s.rows[i]
		s.prices[row] += amount * v
		switch {
		case v >= 0:
		case row >= s.chooserRow(0):
			s.stale[row-s.chooserRow(0)] = true
		default:
			s.cheaper[int(row)%s.options] = true
		}
	}
	for _, e := range s.edges {
		s.stale[e.chooser] = s.stale[e.chooser] || s.cheaper[e.option]
	}
	s.work += float64(8*len(along) + 2*len(s.edges))
}

// finish checks the basis against the true capacities and the dual bound.
func (s *simplex) finish(t *Totals) bool {
	weights, value, bound := resize(s.direction, len(s.columns)), 0.0, 0.0
	s.touched = s.touched[:0]
	for i := range weights {
		weights[i] = floats.Sum(s.basis.row(i))
		if whole := math.Round(weights[i]); math.Abs(weights[i]-whole) < certified {
			weights[i] = whole
		}
		if weights[i] > 0 {
			s.load(&s.columns[i], weights[i])
			value += weights[i] * s.columns[i].value
		}
	}
	feasible := true
	for _, row := range s.touched {
		feasible = feasible && s.state[row].change <= 1+certified
		s.state[row].change = 0
	}
	for _, row := range s.rows {
		if row < s.chooserRow(0) {
			s.prices[row] = max(s.prices[row], 0)
			bound += s.prices[row]
		}
	}
	var profits float64
	s.legs, profits = s.bestOfAll(s.legs, s.cluster, s.prices)
	bound += profits
	if !feasible || bound-value > certified*bound {
		return false
	}
	for i, w := range weights {
		s.credit(t, s.columns[i].legs, max(w, 0))
	}
	return true
}
