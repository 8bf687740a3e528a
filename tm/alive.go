package tm

import (
	"math"
	"slices"
	"sort"

	"trajbench/model"
)

// This file finds the truths that an estimate's new states may be near.

// mark is what is known of a trajectory up to one of its steps.
type mark struct {
	x, y      float64 // the first and last coordinates of its latest position
	travelled float64 // the sum of all changes in both
	states    int
}

func (m *mark) moveTo(x, y float64) {
	if m.states > 0 {
		m.travelled += math.Abs(x-m.x) + math.Abs(y-m.y)
	}
	m.x, m.y, m.states = x, y, m.states+1
}

type aliveTruth struct {
	mark
	id int32
}

// move is the furthest that any living truth has moved since a step.
type move struct {
	since    int
	furthest float64
}

// advanceTruth brings the living truths up to the step, in order of x, and returns how many states they have.
func (r *Running) advanceTruth() (states int) {
	for last := len(r.waiting) - 1; last >= 0 && r.truth[r.waiting[last]].Start <= r.step; last-- {
		r.alive, r.waiting = append(r.alive, aliveTruth{id: r.waiting[last]}), r.waiting[:last]
	}
	n := 0
	for _, a := range r.alive {
		t := &r.truth[a.id]
		if k := r.step - t.Start; k < len(t.marks) || r.all {
			a.mark = t.marks[min(k, len(t.marks)-1)]
			r.accountTrack(k < len(t.marks))
			i := n // the order seldom changes
			for ; i > 0 && r.alive[i-1].x > a.x; i-- {
				r.alive[i] = r.alive[i-1]
			}
			r.alive[i], n, states = a, n+1, states+a.states
		}
	}
	r.alive, r.moves = r.alive[:n], r.moves[:0]
	return states
}

func (r *Running) moved(a *aliveTruth, since int) float64 {
	t := &r.truth[a.id]
	return a.travelled - t.marks[min(max(since-t.Start, 0), len(t.marks)-1)].travelled
}

func (r *Running) furthest(since int) (furthest float64) {
	if at := slices.IndexFunc(r.moves, func(m move) bool { return m.since == since }); at >= 0 {
		return r.moves[at].furthest
	}
	for i := range r.alive {
		if d := r.moved(&r.alive[i], since); d > furthest {
			furthest = d
		}
	}
	r.moves = append(r.moves, move{since, furthest})
	return furthest
}

// meet extends an estimate's pairs from a step on. Only a truth that is now as
// near as both have moved can have come within c.
func (r *Running) meet(c *cache, y *model.Trajectory, from int, last mark) {
	const recent = 16 // steps
	if r.step-from > recent {
		r.meetAgain(c, y, from)
		return
	}
	reach := last.travelled + 2*r.c
	widest := reach + r.furthest(from)
	near := r.alive
	if len(near) > 32 {
		near = near[sort.Search(len(near), func(i int) bool { return near[i].x >= last.x-widest }):]
		near = near[:sort.Search(len(near), func(i int) bool { return near[i].x > last.x+widest })]
	}
	r.budget.Spend(len(near))
	for i := range near {
		a := &near[i]
		if apart := math.Abs(a.x-last.x) + math.Abs(a.y-last.y); apart <= widest && apart <= reach+r.moved(a, from) {
			r.extend(r.pairWith(c, a.id), &r.truth[a.id].Trajectory, y, from)
		}
	}
}

// meetAgain is meet for a long stretch. It skips through each truth by the steps
// that the two would need, at their fastest, to close the gap between them.
func (r *Running) meetAgain(c *cache, y *model.Trajectory, from int) {
	ys, dim, fastest := y.States.Data, y.States.Dim, 0.0
	for k := (from - y.Start + 1) * dim; k < len(ys); k += dim {
		fastest = max(fastest, math.Abs(ys[k]-ys[k-dim])+math.Abs(ys[k+r.dim-1]-ys[k-dim+r.dim-1])) // NaN after a hole
	}
	for _, a := range r.alive {
		t := &r.truth[a.id]
		perStep := 1 / (fastest + t.fastest + 1e-300)
		for step, end := max(from, t.Start), min(t.Start+len(t.marks)-1, y.End()); step <= end; {
			m, k := &t.marks[step-t.Start], (step-y.Start)*dim
			steps := (math.Abs(m.x-ys[k]) + math.Abs(m.y-ys[k+r.dim-1]) - 2*r.c) * perStep
			if !(steps > 0) {
				r.extend(r.pairWith(c, a.id), &t.Trajectory, y, step)
				break
			}
			if steps > float64(end-step) {
				break
			}
			step += 1 + int(steps)
		}
	}
}
