package bernoulli

import (
	"slices"

	"trajbench/filters/internal/core"
	"trajbench/filters/internal/tracks"
	"trajbench/filters/internal/vec"
)

// pruneTargets drops the unlikely targets, and the living ones past the limit.
func (f *Mixture) pruneTargets() {
	f.weights = f.weights[:0]
	for i := range f.targets {
		t := &f.targets[i]
		t.pruned = t.exists <= f.Prune
		f.weights = append(f.weights, max(t.alive, 1e-300))
	}
	if len(f.targets) > f.MaxComponents {
		f.order = f.Sorter.Order(f.order, f.weights)
		for _, i := range f.order[f.MaxComponents:] {
			t := &f.targets[i]
			t.pruned = t.exists-t.alive <= 0.5
		}
	}
}

// groupTargets joins the targets whose local hypotheses have a recent measurement
// in common. Others are independent, but for conflicts that time has settled.
func (f *Mixture) groupTargets() {
	f.groups.Reset(len(f.targets))
	f.users = vec.Resize(f.users, (f.widest+1)*depth)
	clear(f.users)
	for i := range f.updated {
		l := &f.updated[i]
		if f.targets[l.target].pruned {
			continue
		}
		for age, z := range l.recent.looks {
			user := &f.users[int(z)*depth+age]
			if *user == 0 {
				*user = l.target + 1
			} else if z > 0 && *user != l.target+1 {
				f.groups.Join(l.target, *user-1)
			}
		}
	}
}

// splitClusters makes the next step's clusters: one for each group of targets in each of the posterior's.
func (f *Mixture) splitClusters() {
	f.groupTargets()
	f.clusters.reset()
	f.partOf = vec.Resize(f.partOf, len(f.updated))
	clear(f.partOf)
	for cluster := range f.posterior.spans {
		f.shareOut(cluster)
		for _, part := range f.parts {
			f.marginalise(f.posterior.of(cluster), part)
		}
	}
}

// membership is a local hypothesis in a global one.
type membership struct{ global, local int32 }

// shareOut lists the members of a cluster's hypotheses in parts, one for each group of targets.
func (f *Mixture) shareOut(cluster int) {
	f.parts = f.parts[:0]
	for i, h := range f.posterior.of(cluster) {
		for _, m := range f.posterior.membersOf(h) {
			if m < 0 {
				continue
			}
			if f.partOf[m] == 0 {
				f.partOf[m] = f.findPart(int32(cluster), f.updated[m].target)
			}
			if part := f.partOf[m]; part > 0 {
				f.parts[part-1] = append(f.parts[part-1], membership{int32(i), m})
			}
		}
	}
}

// findPart returns a target's entry for partOf. With no pruning a cluster stays whole, so that nothing is approximated.
func (f *Mixture) findPart(cluster, target int32) int32 {
	if f.targets[target].pruned {
		return -1
	}
	if f.Prune == 0 && len(f.parts) > 0 {
		return 1
	}
	root := &f.targets[f.groups.Find(target)]
	if root.cluster != cluster+1 {
		f.parts = vec.Extend(f.parts, 1)
		root.part, root.cluster = int32(len(f.parts)), cluster+1
		f.parts[root.part-1] = f.parts[root.part-1][:0]
	}
	return root.part
}

// marginalise makes a cluster of one group of targets, unless they are all dead. Each of
// its hypotheses has the total weight of the given ones that agree on that group.
func (f *Mixture) marginalise(list []hypothesis, part []membership) {
	c := &f.clusters
	first, firstMember := len(c.hypotheses), len(c.members)
	alive := 0.0
	f.merger.reset(len(list))
	for i, h := range list {
		from := len(c.members)
		for ; len(part) > 0 && int(part[0].global) == i; part = part[1:] {
			c.members = append(c.members, part[0].local)
			alive += h.weight * f.updated[part[0].local].alive
		}
		f.merger.add(c, from, h.weight)
	}
	slices.SortStableFunc(c.hypotheses[first:], heavierFirst)
	if alive > f.Prune {
		c.endCluster()
		return
	}
	for _, m := range c.membersOf(c.hypotheses[first]) {
		if l := &f.updated[m]; l.Ended > 0.5 {
			f.Retire(core.Report{Component: f.Tracks[l.parent].From, Weight: min(l.Ended, 1), Label: l.Label, Last: l.Last})
		}
	}
	c.hypotheses, c.members = c.hypotheses[:first], c.members[:firstMember]
}

func heavierFirst(a, b hypothesis) int {
	return vec.Count(a.weight < b.weight) - vec.Count(a.weight > b.weight)
}

// keep makes the local hypotheses that the clusters have into the Tracks, and finds the expected count.
func (f *Mixture) keep() {
	for i := range f.updated {
		f.updated[i].index = -1
	}
	f.Tracks, f.locals, f.kept = f.Tracks[:0], f.locals[:0], f.kept[:0]
	f.expected = 0
	for i, m := range f.clusters.members {
		l := &f.updated[m]
		if l.index < 0 {
			f.keepLocal(l)
		}
		f.clusters.members[i] = l.index
	}
	detected := len(f.kept)
	f.kept = f.AppendUndetected(f.kept)
	for _, c := range f.kept[detected:] {
		f.expected += c.Weight
	}
	f.Keep(f.kept)
}

func (f *Mixture) keepLocal(l *localHypothesis) {
	l.index = int32(len(f.Tracks))
	track := l.Track
	track.Span = tracks.Span{From: len(f.kept), To: len(f.kept) + l.To - l.From}
	f.Tracks = append(f.Tracks, track)
	f.kept = append(f.kept, f.Children[l.From:l.To]...)
	t := &f.targets[l.target]
	if t.first == 0 {
		t.first = l.index + 1
	}
	f.locals = append(f.locals, localState{recent: l.recent, marginal: l.marginal, first: t.first - 1, alive: l.alive, exists: t.exists})
	f.expected += l.marginal * l.alive
}
