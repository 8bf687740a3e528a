package bernoulli

import (
	"trajbench/filters/internal/assign"
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/tracks"
	"trajbench/filters/internal/vec"
)

// reducer is the storage with which a Mixture turns its posterior into the next step's prior.
type reducer struct {
	updated  []localHypothesis
	localOf  []int32 // by association: its index in updated plus 1, or −1 if it gives none
	targets  []target
	targetOf []int32 // by a target's first local hypothesis: its index plus 1

	weights []float64
	order   []int32
	groups  assign.Sets
	users   []int32        // by measurement and age: a target that has it, plus 1
	parts   [][]membership // of the cluster that is being split
	partOf  []int32        // by local hypothesis: its part plus 1, or −1 if it is pruned
	merger  merger
	kept    []kalman.Child
}

// localHypothesis is one that some new global hypothesis has.
type localHypothesis struct {
	tracks.Track // over Children
	recent       history
	target       int32
	parent       int32
	alive        float64
	marginal     float64
	index        int32 // of the one that stands for it, and later among those that stay
}

// target is all the local hypotheses of one label.
type target struct {
	alive, exists float64 // summed over the global hypotheses
	pruned        bool
	first         int32 // its first local hypothesis that stays, plus 1
	cluster       int32 // the last in which it was listed, plus 1
	part          int32 // its group's part of that cluster, plus 1
}

// updateLocalHypotheses builds each that some global hypothesis has, and makes them the posterior's members.
func (f *Mixture) updateLocalHypotheses() {
	f.updated, f.targets = f.updated[:0], f.targets[:0]
	f.localOf = vec.Resize(f.localOf, len(f.associations))
	f.targetOf = vec.Resize(f.targetOf, len(f.Tracks))
	clear(f.localOf)
	clear(f.targetOf)
	for _, h := range f.posterior.hypotheses {
		members := f.posterior.membersOf(h)
		for i, e := range members {
			if f.localOf[e] == 0 {
				f.localOf[e] = f.addLocal(f.associations[e])
			}
			members[i] = f.localOf[e] - 1
			if members[i] >= 0 {
				f.updated[members[i]].marginal += h.weight
			}
		}
	}
	for i := range f.updated {
		l := &f.updated[i]
		f.targets[l.target].alive += l.marginal * l.alive
		f.targets[l.target].exists += l.marginal * (l.alive + l.Ended)
	}
}

// addLocal builds an association's local hypothesis, and returns its entry for localOf.
func (f *Mixture) addLocal(a association) int32 {
	from, l := len(f.Children), localHypothesis{parent: a.parent}
	if a.parent == newTarget {
		l.Born, l.Label = f.Clock, f.NewLabel()
		f.addFirstDetection(a.z)
	} else {
		old := &f.Tracks[a.parent]
		l.Born, l.Label, l.recent = old.Born, old.Label, f.locals[a.parent].recent
		l.Ending = f.addChildren(a)
	}
	switch {
	case from < len(f.Children):
		l.Span, l.alive = f.Group(from)
	case l.Ended > f.Prune: // A component of no weight holds the past of a target that has died.
		f.Children = append(f.Children, f.Missed(f.Tracks[a.parent].From, 0))
		l.Span = tracks.Span{From: from, To: from + 1}
	default:
		return -1
	}
	if a.z >= 0 || !f.IsOutOfBeam(f.Tracks[a.parent].From) {
		l.recent.add(a.z, &f.Look)
	}
	l.target = f.findTarget(a.parent)
	f.updated = append(f.updated, l)
	return int32(len(f.updated))
}

// addFirstDetection adds a new target, whose existence is e(z)/(κ + e(z)), or in GLMB 1.
func (f *Mixture) addFirstDetection(z int32) {
	total := f.NewOrClutter[z]
	if f.Labelled {
		total -= f.Clutter
	}
	f.AddFirst(z, 1/total)
}

// addChildren updates a Bernoulli, and returns its new ending. After a detection
// its existence is 1. After a miss it is r·(1 − pD)/(1 − r·pD), or in GLMB 1.
func (f *Mixture) addChildren(a association) tracks.Ending {
	old := &f.Tracks[a.parent]
	switch {
	case a.pair >= 0:
		f.AddDetected(int(a.pair))
	case f.Labelled:
		missed := 0.0
		for slot := old.From; slot < old.To; slot++ {
			missed += f.Missed(slot, 1).Weight
		}
		if missed > 0 {
			f.AddMissed(old.Span, 1/missed)
		}
	default:
		factor := 1 / f.NoDetection[a.parent]
		f.AddMissed(old.Span, factor)
		return old.Times(factor)
	}
	return tracks.Ending{}
}

// findTarget returns the target of a local hypothesis's children, or a new one.
func (f *Mixture) findTarget(parent int32) int32 {
	known := new(int32)
	if parent != newTarget {
		known = &f.targetOf[f.locals[parent].first]
	}
	if *known == 0 {
		f.targets = append(f.targets, target{})
		*known = int32(len(f.targets))
	}
	return *known - 1
}
