package tracker

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trajbench/model"
)

// leastBranch is how many detections of its own a branch needs to count as a
// trajectory. A shorter one is another guess at the same target.
const leastBranch = 5

// Archive collects every trajectory that a tracker reports, each once, in its
// last version.
//
// A filter may report several branches of one ancestry. The one reported last
// stands for the trajectory. Another is kept only where it follows something
// else: after it forks, or before it joins.
type Archive struct {
	current map[int]*model.Trajectory // by ID
	past    []*model.Trajectory
	open    []*model.Trajectory // of a tracker that gives no IDs, or no detections
}

// Add takes one step's estimate.
func (a *Archive) Add(estimate []model.Trajectory) {
	if a.current == nil {
		a.current = map[int]*model.Trajectory{}
	}
	for i := range estimate {
		t := &estimate[i]
		if t.ID == 0 || len(t.Detections) != t.States.Len() {
			a.addUnnamed(t)
			continue
		}
		old := a.current[t.ID]
		if old == nil || !continues(t, old) {
			if old != nil {
				a.past = append(a.past, old)
			}
			a.current[t.ID] = new(t.Clone())
			continue
		}
		settled := min(t.Settled, old.States.Len())
		old.States.Data = append(old.States.Data[:settled*t.States.Dim], t.States.Data[settled*t.States.Dim:]...)
		old.Detections, old.Weight = append(old.Detections[:settled], t.Detections[settled:]...), t.Weight
	}
}

// continues reports whether t has every detection that old, of the same ID, has.
func continues(t, old *model.Trajectory) bool {
	if t.Start != old.Start {
		return false
	}
	for k := min(t.Settled, len(old.Detections)); k < len(old.Detections); k++ {
		if z := old.Detections[k]; z >= 0 && z != t.Detections[k] {
			return false
		}
	}
	return true
}

// addUnnamed takes t as the next version of the trajectory that began at the
// same step and nearest to it.
func (a *Archive) addUnnamed(t *model.Trajectory) {
	nearest, least := -1, math.Inf(1)
	for i, old := range a.open {
		if old.Start == t.Start && old.End() < t.End() && old.States.Dim == t.States.Dim {
			if d := floats.Distance(old.States.At(0), t.States.At(0), 2); d < least {
				nearest, least = i, d
			}
		}
	}
	if nearest < 0 {
		a.open = append(a.open, new(t.Clone()))
		return
	}
	*a.open[nearest] = t.Clone()
}

// Trajectories returns the collection, in order of start.
func (a *Archive) Trajectories() (out []model.Trajectory) {
	all := slices.Concat(a.past, a.open)
	for _, t := range a.current {
		all = append(all, t)
	}
	slices.SortFunc(all, func(a, b *model.Trajectory) int {
		return cmp.Or(cmp.Compare(b.End(), a.End()), cmp.Compare(b.Weight, a.Weight), slices.Compare(a.States.Data, b.States.Data))
	})
	taken := map[detection]bool{}
	for _, t := range all {
		for _, s := range ownStretches(t, taken) {
			for k := s.from; k < min(s.to, len(t.Detections)); k++ {
				taken[detection{t.Start + k, t.Detections[k]}] = true
			}
			dim := t.States.Dim
			out = append(out, model.Trajectory{Start: t.Start + s.from, States: model.Points{Dim: dim, Data: t.States.Data[s.from*dim : s.to*dim]}})
		}
	}
	slices.SortStableFunc(out, func(a, b model.Trajectory) int { return cmp.Compare(a.Start, b.Start) })
	return out
}

type detection struct {
	step int
	z    int32
}

// stretch is the states of a trajectory from one index up to another.
type stretch struct{ from, to int }

// ownStretches returns the parts of t that follow something of their own. A few
// taken detections between two such parts are a crossing, and do not cut it.
func ownStretches(t *model.Trajectory, taken map[detection]bool) (kept []stretch) {
	var current stretch
	own, shared := 0, 0 // in the current stretch, and since the last one kept
	keep := func() {
		if len(kept) > 0 && shared < leastBranch {
			kept[len(kept)-1].to = current.to
		} else {
			kept = append(kept, current)
		}
		shared = 0
	}
	for k, z := range t.Detections {
		switch {
		case z < 0:
		case !taken[detection{t.Start + k, z}]:
			own++
			if own == 1 {
				current.from = k
			}
			current.to = k + 1
		default:
			if own >= leastBranch {
				keep()
			}
			own, shared = 0, shared+1
		}
	}
	current.to = t.States.Len()
	if shared == 0 {
		return []stretch{{0, current.to}}
	}
	if own >= leastBranch {
		keep()
	}
	return kept
}
