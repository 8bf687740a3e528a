package bernoulli

import (
	"math"

	"trajbench/filters/internal/assign"
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
)

// associator is the storage with which a Mixture finds its new global hypotheses.
type associator struct {
	ranker       assign.Ranker
	associations []association // by entry of the cost matrix
	posterior    clusters      // whose members are associations
	newTargets   []int32       // by measurement: the association or the row of a target that starts there, or −1
	unmatched    []float64     // by measurement: the probability that no known target made it

	clusterOf []int32 // by local hypothesis
	sets      assign.Sets
	// Each set is a linked list of its clusters and then its measurements. An index is plus 1, so 0 ends a list.
	heads, following []int32

	product product
	rows    []int32
	taken   []int32 // by measurement: the last global hypothesis that took it
}

// association is one way in which a local hypothesis goes on.
type association struct {
	parent int32 // or newTarget
	pair   int32 // or noPair or dead
	z      int32
}

const (
	newTarget = -1
	noPair    = -1
	dead      = -2
)

// associate finds the best global hypotheses of each set of clusters that this scan joins.
func (f *Mixture) associate(measurements int) {
	f.ranker.Reset(measurements)
	f.associations = f.associations[:0]
	for b := range f.Tracks {
		f.addRow(int32(b))
	}
	f.addNewTargets(measurements)
	f.joinClusters(measurements)
	f.unmatched = vec.Resize(f.unmatched, measurements)
	f.taken = vec.Resize(f.taken, measurements)
	for z := range measurements {
		f.unmatched[z], f.taken[z] = 1, -1
	}
	f.posterior.reset()
	for _, head := range f.heads {
		if head > 0 {
			f.rank(f.addPriors(head))
		}
	}
}

// addEntry adds to the cost matrix an association of cost −log(weight).
func (f *Mixture) addEntry(column int32, weight float64, a association) {
	if weight > 0 {
		f.ranker.Entries = append(f.ranker.Entries, assign.Entry{Column: column, Cost: -math.Log(weight)})
		f.associations = append(f.associations, a)
	}
}

// addRow adds a local hypothesis of existence r to the cost matrix. With κ the
// clutter's intensity and e(z) that of first detections, its weights are
//
//	TPMBM:  missed 1 − r·pD,                     detected r·pD·q(z) / (κ + e(z));
//	GLMB:   dead 1 − r,   missed r·(1 − pD),     detected r·pD·q(z) / κ.
func (f *Mixture) addRow(b int32) {
	missed := f.NoDetection[b]
	if f.Labelled {
		death := max(1-f.Alive(f.Tracks[b].Span), 0)
		f.addEntry(assign.Private, death, association{b, dead, kalman.Missed})
		missed -= death
	}
	f.addEntry(assign.Private, missed, association{b, noPair, kalman.Missed})
	for i := f.PairsOf[b].From; i < f.PairsOf[b].To; i++ {
		p := &f.Pairs[i]
		weight := p.Odds * f.NoDetection[b]
		if f.Labelled {
			weight *= f.NewOrClutter[p.Z] / f.Clutter
		}
		if weight*f.locals[b].marginal > f.Prune*f.NoDetection[b] {
			f.addEntry(p.Z, weight, association{b, int32(i), p.Z})
		}
	}
	f.ranker.EndRow()
}

// addNewTargets lists the targets that a measurement may start. In GLMB each is a
// row, with the odds e(z)/κ. In TPMBM it belongs to every global hypothesis that
// leaves its measurement free, with the existence e(z)/(κ + e(z)).
func (f *Mixture) addNewTargets(measurements int) {
	f.newTargets = vec.Resize(f.newTargets, measurements)
	for z := range f.newTargets {
		f.newTargets[z] = -1
	}
	for _, z := range f.FirstDetections() {
		odds := f.NewOrClutter[z]/f.Clutter - 1
		switch {
		case f.Labelled && odds > f.Prune:
			f.addEntry(assign.Private, 1, association{newTarget, dead, kalman.Missed})
			f.addEntry(z, odds, association{newTarget, noPair, z})
			f.newTargets[z] = f.ranker.EndRow()
		case !f.Labelled && 1-f.Clutter/f.NewOrClutter[z] >= f.Prune:
			f.newTargets[z] = int32(len(f.associations))
			f.associations = append(f.associations, association{newTarget, noPair, z})
		}
	}
}

// joinClusters puts into one set the clusters that contest a measurement, with their measurements.
func (f *Mixture) joinClusters(measurements int) {
	n := len(f.clusters.spans)
	f.clusterOf = vec.Resize(f.clusterOf, len(f.Tracks))
	for cluster := range n {
		for _, h := range f.clusters.of(cluster) {
			for _, b := range f.clusters.membersOf(h) {
				f.clusterOf[b] = int32(cluster)
			}
		}
	}
	f.sets.Reset(n + measurements)
	for _, a := range f.associations {
		if a.pair >= 0 {
			f.sets.Join(f.clusterOf[a.parent], int32(n)+a.z)
		}
	}
	f.heads = vec.Resize(f.heads, len(f.sets))
	f.following = vec.Resize(f.following, len(f.sets))
	clear(f.heads)
	for i := int32(len(f.sets) - 1); i >= 0; i-- {
		root := f.sets.Find(i)
		if int(i) < n || f.newTargets[int(i)-n] >= 0 {
			f.following[i] = f.heads[root]
			f.heads[root] = i + 1
		}
	}
}

// addPriors gives the ranker the product of a set's clusters, and returns the rest of its list.
func (f *Mixture) addPriors(head int32) (measurements int32) {
	n := int32(len(f.clusters.spans))
	f.product.reset()
	for ; head > 0 && head <= n; head = f.following[head-1] {
		f.product.times(&f.clusters, int(head-1), f.most, f.Prune*f.Prune)
	}
	f.ranker.Restart()
	for _, t := range f.product.terms {
		f.rows = f.product.appendMembers(f.rows[:0], &f.clusters, t)
		for at := head; f.Labelled && at > 0; at = f.following[at-1] {
			f.rows = append(f.rows, f.newTargets[at-1-n])
		}
		f.ranker.Add(-math.Log(t.weight), f.rows)
	}
	return head
}

// rank makes a cluster of the best assignments, by Murty's method. A global
// hypothesis's weight is its parent's times those of its associations.
func (f *Mixture) rank(measurements int32) {
	out := &f.posterior
	first := len(out.hypotheses)
	best, limit, total := 0.0, math.Inf(1), 0.0
	for count := range f.most {
		_, cost, entries, ok := f.ranker.Next(limit)
		if !ok {
			break
		}
		if count == 0 {
			best = cost
			limit = cost + min(-math.Log(f.Prune), 700)
		}
		weight := math.Exp(best - cost)
		f.addHypothesis(entries, measurements, weight)
		total += weight
	}
	for i := first; i < len(out.hypotheses); i++ {
		h := &out.hypotheses[i]
		h.weight /= total
		if f.LearnRate {
			f.countMatches(*h)
		}
	}
	out.endCluster()
}

func (f *Mixture) addHypothesis(entries []int32, measurements int32, weight float64) {
	out, n := &f.posterior, int32(len(f.clusters.spans))
	from, index := len(out.members), int32(len(out.hypotheses))
	for _, e := range entries {
		a := f.associations[e]
		if a.pair != dead {
			out.members = append(out.members, e)
		}
		if a.z >= 0 {
			f.taken[a.z] = index
		}
	}
	for at := measurements; !f.Labelled && at > 0; at = f.following[at-1] {
		if z := at - 1 - n; f.taken[z] != index {
			out.members = append(out.members, f.newTargets[z])
		}
	}
	out.endHypothesis(from, weight)
}

func (f *Mixture) countMatches(h hypothesis) {
	for _, e := range f.posterior.membersOf(h) {
		if a := f.associations[e]; a.z >= 0 && a.parent != newTarget {
			f.unmatched[a.z] -= h.weight
		}
	}
}
