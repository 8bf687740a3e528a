package tracks

import (
	"cmp"
	"maps"
	"slices"

	"trajbench/model"
)

// leastBranch is how many detections of its own a branch needs to count as a
// trajectory. A shorter one is another guess at the same target.
const leastBranch = 5

// archive collects every trajectory that a tracker reports, each once, in its
// last version.
//
// A filter may report several branches of one ancestry. The one reported last
// stands for the trajectory. Another is kept only where it follows something
// else: after it forks, or before it joins.
type archive struct {
	current map[int]*track // by ID
	past    []*track
	plain   map[int]*track // by number, for a tracker that gives no IDs, or no detections
}

// add takes one step's estimate.
func (a *archive) add(estimate []model.Trajectory, ids []Identity) {
	if a.current == nil {
		a.current, a.plain = map[int]*track{}, map[int]*track{}
	}
	for i := range estimate {
		t, id := &estimate[i], ids[i]
		if t.ID == 0 || len(t.Detections) != t.States.Len() {
			a.plain[id.Number] = &track{t.Clone(), id.Family}
			continue
		}
		old := a.current[t.ID]
		if old == nil || !continues(t, &old.Trajectory) {
			if old != nil {
				a.past = append(a.past, old)
			}
			a.current[t.ID] = &track{t.Clone(), id.Family}
			continue
		}
		settled := min(t.Settled, old.States.Len())
		old.States.Data = append(old.States.Data[:settled*t.States.Dim], t.States.Data[settled*t.States.Dim:]...)
		old.Detections = append(old.Detections[:settled], t.Detections[settled:]...)
		old.Weight, old.family = t.Weight, id.Family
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

// tracks returns the collection, those that ended last first.
func (a *archive) tracks() (out []track) {
	all := slices.Concat(a.past, slices.Collect(maps.Values(a.plain)), slices.Collect(maps.Values(a.current)))
	slices.SortFunc(all, func(a, b *track) int {
		return cmp.Or(cmp.Compare(b.End(), a.End()), cmp.Compare(b.Weight, a.Weight), slices.Compare(a.States.Data, b.States.Data))
	})
	taken := map[detection]bool{}
	for _, t := range all {
		for _, s := range ownStretches(&t.Trajectory, taken) {
			for k := s.from; k < min(s.to, len(t.Detections)); k++ {
				taken[detection{t.Start + k, t.Detections[k]}] = true
			}
			dim := t.States.Dim
			states := model.Points{Dim: dim, Data: t.States.Data[s.from*dim : s.to*dim]}
			out = append(out, track{model.Trajectory{Start: t.Start + s.from, States: states}, t.family})
		}
	}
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
