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
// stands for the trajectory. Another is kept only from where it forks, and only
// if it goes on to follow something else.
type Archive struct {
	current map[int]*model.Trajectory // by ID
	past    []*model.Trajectory
	open    []*model.Trajectory // of a tracker that gives no IDs
}

// Add takes one step's estimate.
func (a *Archive) Add(estimate []model.Trajectory) {
	if a.current == nil {
		a.current = map[int]*model.Trajectory{}
	}
	for i := range estimate {
		t := &estimate[i]
		if t.ID == 0 {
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
	type detection struct {
		step int
		z    int32
	}
	taken := map[detection]bool{}
	for _, t := range all {
		fork, own := 0, 0
		for k, z := range t.Detections {
			if z >= 0 && taken[detection{t.Start + k, z}] {
				fork, own = k+1, 0
			} else if z >= 0 {
				own++
			}
		}
		if fork > 0 && own < leastBranch {
			continue
		}
		for fork > 0 && t.Detections[fork] < 0 {
			fork++
		}
		for k := fork; k < len(t.Detections); k++ {
			taken[detection{t.Start + k, t.Detections[k]}] = true
		}
		out = append(out, model.Trajectory{Start: t.Start + fork, States: model.Points{Dim: t.States.Dim, Data: t.States.Data[fork*t.States.Dim:]}})
	}
	slices.SortStableFunc(out, func(a, b model.Trajectory) int { return cmp.Compare(a.Start, b.Start) })
	return out
}
