package tracks

import (
	"trajbench/filters/internal/assign"
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/kalman"
)

// FirstDetections returns the measurements that may be a target's first.
func (t *Table) FirstDetections() []int32 { return t.firstDetections }

// Add adds a child, unless it is too light.
func (t *Table) Add(c kalman.Child) {
	if c.Weight > t.Prune {
		t.Children = append(t.Children, c)
	}
}

// AddFirst adds the undetected components' children with a measurement, times a factor.
func (t *Table) AddFirst(z int32, factor float64) {
	for _, h := range t.newborn[t.newbornFrom[z]:t.newbornFrom[z+1]] {
		h.Weight *= factor
		t.Add(h)
	}
}

// AddDetected adds a track's children with the measurement of one of its pairs, with weights that sum to 1.
func (t *Table) AddDetected(pair int) {
	p := t.Pairs[pair]
	for _, h := range t.Hits[t.HitsOf[p.Track].From:t.HitsOf[p.Track].To] {
		if h.Z == p.Z {
			h.Weight /= p.Odds * t.NewOrClutter[p.Z]
			t.Add(h)
		}
	}
}

// Missed returns a slot's child with no measurement, whose weight is w·(1 − pD) times a factor.
func (t *Table) Missed(slot int, factor float64) kalman.Child {
	return kalman.Child{Weight: t.Weights[slot] * (1 - t.Seen[slot]) * factor, Slot: int32(slot), Z: kalman.Missed}
}

// AddMissed adds a track's children with no measurement, times a factor.
func (t *Table) AddMissed(track Span, factor float64) {
	for slot := track.From; slot < track.To; slot++ {
		t.Add(t.Missed(slot, factor))
	}
}

// AddMixed adds all of a track's children, each by its marginal, and returns
// the factor of those with no measurement. With p the marginals of association,
//
//	detected = p(b, z)·w·pD·q(z) / Σ_j w_j·pD_j·q_j(z),   missed = p(b, none)·w·(1 − pD) / NoDetection[b].
func (t *Table) AddMixed(b int, m *assign.Marginals) (missed float64) {
	unmatched := m.UnmatchedTrack[b]
	for i := t.HitsOf[b].From; i < t.HitsOf[b].To; i++ {
		h := t.Hits[i]
		h.Weight *= m.Pairs[t.PairOf[i]].ToTrack * unmatched / t.NewOrClutter[h.Z]
		t.Add(h)
	}
	t.AddMissed(t.Tracks[b].Span, unmatched/t.NoDetection[b])
	return unmatched / t.NoDetection[b]
}

// Group makes a track of the children from the given one on. Its heaviest
// ancestries stay, in order, and share the whole probability that it is alive.
func (t *Table) Group(from int) (_ Span, alive float64) {
	all := t.Children[from:]
	if len(all) > 1 {
		t.Sorter.Sort(all)
	}
	best := all[:min(len(all), t.MaxAncestries)]
	alive = min(mass(all), 1)
	scale := alive / mass(best)
	for i := range best {
		best[i].Weight *= scale
	}
	t.Children = t.Children[:from+len(best)]
	return Span{from, len(t.Children)}, alive
}

func mass(children []kalman.Child) (sum float64) {
	for _, c := range children {
		sum += c.Weight
	}
	return sum
}

// AppendUndetected appends the intensity of the targets that are still
// undetected. It uses Children, and leaves them as they were.
func (t *Table) AppendUndetected(kept []kalman.Child) []kalman.Child {
	from := len(t.Children)
	for slot, b := range t.owner {
		if b < 0 {
			t.Add(t.Missed(slot, 1))
		}
	}
	undetected := t.Children[from:]
	t.Sorter.Sort(undetected)
	t.Children = t.Children[:from]
	return append(kept, undetected[:min(len(undetected), t.MaxComponents)]...)
}

// LearnClutter takes the chance that each measurement is no track's.
func (t *Table) LearnClutter(unmatched []float64) {
	if t.LearnRate {
		alarms := 0.0
		for z, chance := range unmatched {
			alarms += chance * t.Clutter / t.NewOrClutter[z]
		}
		t.CountAlarms(alarms)
	}
}

// Report adds a track, whose components have been kept, to the estimate if its
// trajectory more likely exists than not, or is held. It ends where it is likeliest to.
func (t *Table) Report(track *Track, alive float64) {
	const established = 10 // steps of the usual length
	least := 0.5
	if t.Hold != nil && t.Clock-track.Born >= established {
		least = *t.Hold
	}
	r := core.Report{Component: track.From, Weight: min(alive+track.Ended, 1), Label: track.Label}
	if r.Weight > least {
		if track.Likeliest > alive {
			r.Last = track.Last
		}
		t.Reported = append(t.Reported, r)
	}
}
