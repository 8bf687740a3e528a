package bernoulli

import (
	"slices"

	"trajbench/filters/internal/assign"
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/tracks"
	"trajbench/filters/internal/vec"
)

// reducer is the storage with which a Mixture turns ranked fates into tracks and clusters.
type reducer struct {
	drafts  []draft
	draftOf []int32 // by fate, plus 1; or −1 if it gives no track
	targets []target
	known   []int32 // by the first track of a label: its target, plus 1
	weights []float64
	order   []int32
	groups  assign.Sets
	users   []int32 // by measurement and age: its target, plus 1
	parts   []int32
	adder   adder
	kept    []kalman.Child
}

// draft is a track that some hypothesis has.
type draft struct {
	tracks.Track // over Children
	recent       history
	target       int32
	alive        float64
	chance       float64
	index        int32 // among the tracks that stay, or −1
	parent       int32
}

// target is all the drafts of one label.
type target struct {
	alive, exists float64 // summed over hypotheses
	dropped       bool
	eldest        int32 // its first track that stays, plus 1
	part          int32 // the last cluster in which it was listed, plus 1
}

// build makes the track of a fate, if it has one.
func (f *Mixture) build(what fate) (d draft, ok bool) {
	from := len(f.Children)
	if d.parent = what.track; what.track < 0 {
		d.Born, d.Label, d.recent = f.Step, f.NewLabel(), d.recent.then(what.z)
		factor := 1 / f.Novel[what.z]
		if f.Labelled {
			factor = 1 / (f.Novel[what.z] - f.Clutter)
		}
		f.AddFirst(what.z, factor)
	} else {
		old := &f.Tracks[what.track]
		d.Born, d.Label, d.recent = old.Born, old.Label, f.recent[what.track].then(what.z)
		factor := 1 / f.Absent[what.track]
		switch {
		case what.pair >= 0:
			f.AddDetected(int(what.pair))
		case f.Labelled:
			unseen := 0.0
			for slot := old.From; slot < old.To; slot++ {
				unseen += f.Missed(slot, 1).Weight
			}
			if unseen > 0 {
				f.AddMissed(old.Span, 1/unseen)
			}
		default:
			f.AddMissed(old.Span, factor)
			if d.Ending = old.Times(factor); from == len(f.Children) && d.Ended > f.Prune {
				f.Children = append(f.Children, f.Missed(old.From, 0)) // to hold its past
				d.Span = tracks.Span{From: from, To: from + 1}
				return d, true
			}
		}
	}
	if from == len(f.Children) {
		return d, false
	}
	d.Span, d.alive = f.Group(from)
	return d, true
}

// targetOf returns the target of a track's children, or with −1 a new one.
func (f *Mixture) targetOf(track int32) int32 {
	var known int32
	at := &known
	if track >= 0 {
		at = &f.known[f.eldest[track]]
	}
	if *at == 0 {
		f.targets = append(f.targets, target{})
		*at = int32(len(f.targets))
	}
	return *at - 1
}

// draw builds each track that a hypothesis has, and renames the hypotheses' members as drafts.
func (f *Mixture) draw() {
	f.drafts, f.targets, f.draftOf = f.drafts[:0], f.targets[:0], vec.Resize(f.draftOf, len(f.fates))
	f.known = vec.Resize(f.known, len(f.Tracks))
	clear(f.draftOf)
	clear(f.known)
	for _, h := range f.ranked.hypotheses {
		members := f.ranked.tracksOf(h)
		for i, e := range members {
			if f.draftOf[e] == 0 {
				f.draftOf[e] = -1
				if d, ok := f.build(f.fates[e]); ok {
					d.target = f.targetOf(d.parent)
					f.drafts = append(f.drafts, d)
					f.draftOf[e] = int32(len(f.drafts))
				}
			}
			if members[i] = f.draftOf[e] - 1; members[i] >= 0 {
				f.drafts[members[i]].chance += h.weight
			}
		}
	}
	for i := range f.drafts {
		d := &f.drafts[i]
		f.targets[d.target].alive += d.chance * d.alive
		f.targets[d.target].exists += d.chance * (d.alive + d.Ended)
	}
}

// thin drops the unlikely targets, and those past the limit.
func (f *Mixture) thin() {
	f.weights = f.weights[:0]
	for i := range f.targets {
		t := &f.targets[i]
		t.dropped, f.weights = t.exists <= f.Prune, append(f.weights, max(t.alive, 1e-300))
	}
	if len(f.targets) > f.MaxComponents {
		f.order = f.Sorter.Order(f.order, f.weights)
		for _, i := range f.order[f.MaxComponents:] {
			f.targets[i].dropped = f.targets[i].exists-f.targets[i].alive <= 0.5
		}
	}
}

// entangle joins the targets of which some tracks have a recent measurement in
// common. Others are independent, but for conflicts that time has settled.
func (f *Mixture) entangle() {
	f.groups.Reset(len(f.targets))
	f.users = vec.Resize(f.users, (f.widest+1)*len(history{}))
	clear(f.users)
	for i := range f.drafts {
		d := &f.drafts[i]
		if f.targets[d.target].dropped {
			continue
		}
		for age, z := range d.recent {
			if user := &f.users[int(z)*len(d.recent)+age]; *user == 0 {
				*user = d.target + 1
			} else if z > 0 && *user != d.target+1 {
				f.groups.Join(d.target, *user-1)
			}
		}
	}
}

// reduce makes the next step's tracks and clusters.
func (f *Mixture) reduce() {
	f.draw()
	if f.Prune > 0 && f.fold() {
		for i, m := range f.ranked.members {
			if m >= 0 {
				f.ranked.members[i] = f.drafts[m].index
			}
		}
	}
	f.thin()
	f.entangle()
	f.clusters.reset()
	for cluster := range f.ranked.spans {
		list := f.ranked.of(cluster)
		f.parts = f.parts[:0]
		for _, h := range list {
			for _, m := range f.ranked.tracksOf(h) {
				if m < 0 || f.targets[f.drafts[m].target].dropped {
					continue
				}
				if f.Prune == 0 && len(f.parts) > 0 { // then nothing is approximated
					f.groups.Join(f.drafts[m].target, f.parts[0])
					f.parts[0] = f.groups.Find(f.parts[0])
				} else if root := f.groups.Find(f.drafts[m].target); f.targets[root].part != int32(cluster+1) {
					f.targets[root].part, f.parts = int32(cluster+1), append(f.parts, root)
				}
			}
		}
		for i := 0; len(f.parts) > 0 && i < len(f.targets); i++ { // so that each names its root
			f.groups[i] = f.groups[f.groups[i]]
		}
		for _, root := range f.parts {
			f.marginalise(list, root)
		}
	}
	f.keep()
}

// marginalise makes a cluster of one group of targets, unless they are all dead.
func (f *Mixture) marginalise(list []hypothesis, root int32) {
	c := &f.clusters
	first, firstMember, alive := len(c.hypotheses), len(c.members), 0.0
	f.adder.reset(len(list))
	for _, h := range list {
		from := len(c.members)
		for _, m := range f.ranked.tracksOf(h) {
			if m >= 0 {
				if d := &f.drafts[m]; f.groups[d.target] == root && !f.targets[d.target].dropped {
					c.members, alive = append(c.members, m), alive+h.weight*d.alive
				}
			}
		}
		f.adder.add(c, from, h.weight)
	}
	slices.SortStableFunc(c.hypotheses[first:], func(a, b hypothesis) int { return vec.Count(a.weight < b.weight) - vec.Count(a.weight > b.weight) })
	if alive > f.Prune {
		c.endCluster()
		return
	}
	for _, m := range c.tracksOf(c.hypotheses[first]) {
		if d := &f.drafts[m]; d.Ended > 0.5 {
			f.Retire(core.Report{Component: f.Tracks[d.parent].From, Weight: min(d.Ended, 1), Label: d.Label, Last: d.Last})
		}
	}
	c.hypotheses, c.members = c.hypotheses[:first], c.members[:firstMember]
}

// keep makes the drafts that the clusters have into the tracks.
func (f *Mixture) keep() {
	for i := range f.drafts {
		f.drafts[i].index = -1
	}
	f.Tracks, f.recent, f.chance, f.kept, f.alive, f.exists, f.expected = f.Tracks[:0], f.recent[:0], f.chance[:0], f.kept[:0], f.alive[:0], f.exists[:0], 0
	f.eldest = f.eldest[:0]
	for i, m := range f.clusters.members {
		d := &f.drafts[m]
		if d.index < 0 {
			track := d.Track
			track.Span = tracks.Span{From: len(f.kept), To: len(f.kept) + d.To - d.From}
			f.kept, d.index = append(f.kept, f.Children[d.From:d.To]...), int32(len(f.Tracks))
			f.Tracks, f.recent, f.chance = append(f.Tracks, track), append(f.recent, d.recent), append(f.chance, d.chance)
			t := &f.targets[d.target]
			if t.eldest == 0 {
				t.eldest = d.index + 1
			}
			f.eldest = append(f.eldest, t.eldest-1)
			f.alive, f.exists, f.expected = append(f.alive, d.alive), append(f.exists, t.exists), f.expected+d.chance*d.alive
		}
		f.clusters.members[i] = d.index
	}
	detected := len(f.kept)
	f.kept = f.AppendUndetected(f.kept)
	for _, c := range f.kept[detected:] {
		f.expected += c.Weight
	}
	f.Keep(f.kept)
}
