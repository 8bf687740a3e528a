package lp

import (
	"slices"

	"trajbench/tm/internal/match"
)

// Limit is an error that says which limit on size an input passes. It is an ErrTooLarge.
type Limit string

func (l Limit) Error() string { return string(l) }

// Is implements errors.Is.
func (Limit) Is(target error) bool { return target == ErrTooLarge }

// ErrSlow means that a run's budget is spent.
const ErrSlow Limit = "too many states lie within c of one another to match them in reasonable time " +
	"(the limit is 4 billion comparisons in a run, and 10,000 more for each state): " +
	"lower c, report fewer tracks, or score a shorter stretch"

// leastAssigned is how many pairs at a single step are quicker as a plain assignment than as a program.
const leastAssigned = 1000

func atOneStep(pairs []*Pair) bool {
	return !slices.ContainsFunc(pairs, func(p *Pair) bool { return len(p.Sums) > 1 || p.First != pairs[0].First })
}

// assignment solves a problem of one step, in which nothing can switch.
type assignment struct {
	solver match.Solver
	next   []int32 // by truth, the place of its next pair
	sorted []*Pair
	edges  []match.Edge
}

func (a *assignment) solve(t *Totals, pairs []*Pair, p Problem) error {
	a.next = zeros(a.next, p.Truths+1)
	for _, pair := range pairs {
		a.next[pair.Truth+1]++
	}
	for i := range p.Truths {
		a.next[i+1] += a.next[i]
	}
	a.sorted, a.edges = resize(a.sorted, len(pairs)), resize(a.edges, len(pairs))
	for _, pair := range pairs {
		at, gain := a.next[pair.Truth], p.Cutoff-(pair.lastCost()-pair.base.Cost)
		a.next[pair.Truth]++
		a.sorted[at] = pair
		a.edges[at] = match.Edge{Row: pair.Truth, Column: pair.Estimate, Weight: gain}
	}
	a.solver.Budget = p.Budget
	for _, e := range a.solver.Solve(a.edges, p.Truths, p.Estimates) {
		if e >= 0 {
			t.add(a.sorted[e], a.sorted[e].First, a.sorted[e].End(), 1)
		}
	}
	if p.Budget.Spent() {
		return ErrSlow
	}
	return nil
}
