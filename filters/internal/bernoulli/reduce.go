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
	for cluster := range f.posterior.spans {
		f.findGroups(cluster)
		f.nameRoots(cluster)
		for _, root := range f.roots {
			f.marginalise(f.posterior.of(cluster), root)
		}
	}
}

// nameRoots notes the group of each member of a cluster's hypotheses, or −1 if it is in none.
func (f *Mixture) nameRoots(cluster int) {
	f.rootOf = vec.Resize(f.rootOf, len(f.posterior.members))
	for _, h := range f.posterior.of(cluster) {
		for i, m := range f.posterior.membersOf(h) {
			f.rootOf[h.From+i] = -1
			if m >= 0 && !f.targets[f.updated[m].target].pruned {
				f.rootOf[h.From+i] = f.groups.Find(f.updated[m].target)
			}
		}
	}
}

// findGroups lists the roots of a cluster's groups. With no pruning it stays whole, so that nothing is approximated.
func (f *Mixture) findGroups(cluster int) {
	f.roots = f.roots[:0]
	for _, h := range f.posterior.of(cluster) {
		for _, m := range f.posterior.membersOf(h) {
			if m < 0 || f.targets[f.updated[m].target].pruned {
				continue
			}
			target := f.updated[m].target
			if f.Prune == 0 && len(f.roots) > 0 {
				f.groups.Join(target, f.roots[0])
				f.roots[0] = f.groups.Find(f.roots[0])
			} else if root := f.groups.Find(target); f.targets[root].cluster != int32(cluster+1) {
				f.targets[root].cluster = int32(cluster + 1)
				f.roots = append(f.roots, root)
			}
		}
	}
}

// marginalise makes a cluster of one group of targets, unless they are all dead. Each of
// its hypotheses has the total weight of the given ones that agree on that group.
func (f *Mixture) marginalise(list []hypothesis, root int32) {
	c := &f.clusters
	first, firstMember := len(c.hypotheses), len(c.members)
	alive := 0.0
	f.merger.reset(len(list))
	for _, h := range list {
		from := len(c.members)
		for i, own := range f.rootOf[h.From:h.To] {
			if own == root {
				m := f.posterior.members[h.From+i]
				c.members = append(c.members, m)
				alive += h.weight * f.updated[m].alive
			}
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
