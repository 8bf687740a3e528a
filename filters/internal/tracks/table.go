// Package tracks is the part that filters with one Bernoulli for each target
// share: it weighs every track against every measurement.
package tracks

import (
	"trajbench/filters/internal/assign"
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// Span is a range of a list.
type Span struct{ From, To int }

// Track is a Bernoulli. It is a run of components, one for each of its
// ancestries, whose weights sum to the probability that its target is alive.
type Track struct {
	Span
	Label int
	Born  int // the step of its first measurement, where Hold needs it
	Ending
}

// Ending is the chance that a track's target lived and has died.
type Ending struct {
	Ended     float64 // at any step
	Likeliest float64 // at the likeliest step
	Last      int     // that step
}

// Times returns the ending with its chances multiplied by a factor.
func (e Ending) Times(factor float64) Ending {
	return Ending{e.Ended * factor, e.Likeliest * factor, e.Last}
}

// Settings are those that a Table reads.
type Settings struct {
	MaxComponents int     // tracks, and also undetected components
	MaxAncestries int     // in one track
	Labelled      bool    // a birth entry is one Bernoulli in each step, if it can be
	All           bool    // follow trajectories that have ended
	Hold          float64 // if not 0, the existence above which an established track is reported
}

// Table is the tracks of one filter. The components that belong to none are the
// Poisson intensity of undetected targets.
type Table struct {
	core.Core
	Settings
	Tracks []Track

	// Weigh fills these.
	Clutter float64       // the rate, kept above 0
	Absent  []float64     // for each track, the chance that it gives no measurement
	Novel   []float64     // for each measurement, the rate of clutter and new targets
	Pairs   []assign.Pair // their Odds are against Absent and Novel
	PairsOf []Span        // by track
	HitsOf  []Span        // by track
	PairOf  []int32       // for each hit of a track

	Children []kalman.Child // the next components, as they are built

	labels      int
	owner       []int32 // by slot: its track, or −1
	latest      []int32 // for each measurement, its last pair
	fresh       []kalman.Child
	freshFrom   []int32
	firstOfScan []int32
}

// leastChance and leastRate keep the odds finite when a detection is certain or
// there is no clutter.
const leastChance, leastRate = 1e-12, 1e-100

// New returns a Table with no tracks.
func New(c core.Config, s Settings) Table { return Table{Core: core.New(c), Settings: s} }

// Reset returns to before step 1.
func (t *Table) Reset() {
	t.Core.Reset()
	t.Tracks, t.labels = t.Tracks[:0], 0
}

// NewLabel returns a label that no track of this run has had.
func (t *Table) NewLabel() int {
	t.labels++
	return t.labels
}

// Alive returns the probability that a track's target is alive.
func (t *Table) Alive(track Span) (sum float64) {
	for _, w := range t.Weights[track.From:track.To] {
		sum += w
	}
	return sum
}

// Weigh predicts, and finds the odds of each track with each measurement.
func (t *Table) Weigh(scan model.Scan) error {
	if err := t.Model.CheckScan(scan); err != nil {
		return err
	}
	for i := 0; t.All && i < len(t.Tracks); i++ {
		track := &t.Tracks[i]
		died := t.Alive(track.Span) * (1 - t.Survival)
		if track.Ended += died; died > track.Likeliest {
			track.Likeliest, track.Last = died, t.Step
		}
	}
	survivors := len(t.Weights)
	t.Predict(scan)
	for i := 0; t.Labelled && i < len(t.Model.Births); i++ {
		if t.isBernoulli(&t.Model.Births[i], t.Weights[survivors+i]) {
			t.Tracks = append(t.Tracks, Track{Span: Span{survivors + i, survivors + i + 1}, Label: t.NewLabel()})
		}
	}
	t.owner, t.Absent = vec.Resize(t.owner, len(t.Weights)), vec.Resize(t.Absent, len(t.Tracks))
	for i, w := range t.Weights {
		t.Scale[i], t.owner[i] = w*t.PD[i], -1
	}
	for b, track := range t.Tracks {
		absent := 1.0
		for i := track.From; i < track.To; i++ {
			absent -= float64(t.Weights[i] * t.Seen[i])
		}
		t.Absent[b] = max(absent, leastChance)
		for i := track.From; i < track.To; i++ {
			t.Scale[i], t.owner[i] = t.Scale[i]/t.Absent[b], int32(b)
		}
	}
	t.Clutter = max(t.Rate, leastRate)
	t.Gate(scan, t.Clutter)
	t.pair(scan.Len())
	t.Children = t.Children[:0]
	return nil
}

// isBernoulli reports whether a labelled filter makes a birth of this weight one
// Bernoulli. That starts at most one target, and so misses about weight/2 of a
// Poisson birth's targets. Above a weight of 0.1 the loss is more than 2% of the
// metric, and the birth stays Poisson. No pruning asks for the textbook filter.
func (t *Table) isBernoulli(birth *model.Gaussian, weight float64) bool {
	const heaviest = 0.1
	if birth.Broad || weight <= 0 {
		return false
	}
	return weight <= heaviest || t.Prune == 0 && weight < 1
}

func (t *Table) pair(measurements int) {
	t.Novel, t.latest, t.freshFrom = vec.Resize(t.Novel, measurements), vec.Resize(t.latest, measurements), vec.Resize(t.freshFrom, measurements+1)
	for z := range t.Novel {
		t.Novel[z], t.latest[z], t.freshFrom[z+1] = t.Clutter, -1, 0
	}
	t.PairsOf, t.HitsOf, t.PairOf = vec.Resize(t.PairsOf, len(t.Tracks)), vec.Resize(t.HitsOf, len(t.Tracks)), vec.Resize(t.PairOf, len(t.Hits))
	clear(t.PairsOf)
	clear(t.HitsOf)
	pairs, last := t.Pairs[:0], int32(-1)
	t.firstOfScan = t.firstOfScan[:0]
	for i, h := range t.Hits {
		b := t.owner[h.Slot]
		if b < 0 {
			t.Novel[h.Z] += h.Weight
			if t.freshFrom[h.Z+1]++; t.freshFrom[h.Z+1] == 1 {
				t.firstOfScan = append(t.firstOfScan, h.Z)
			}
			continue
		}
		if b != last {
			t.PairsOf[b].From, t.HitsOf[b].From, last = len(pairs), i, b
		}
		if p := t.latest[h.Z]; p < 0 || pairs[p].Track != b {
			t.latest[h.Z], pairs = int32(len(pairs)), append(pairs, assign.Pair{Track: b, Z: h.Z})
		}
		pairs[t.latest[h.Z]].Odds += h.Weight
		t.PairOf[i], t.PairsOf[b].To, t.HitsOf[b].To = t.latest[h.Z], len(pairs), i+1
	}
	for i := range pairs {
		pairs[i].Odds /= t.Novel[pairs[i].Z]
	}
	t.Pairs, t.freshFrom[0] = pairs, 0
	for z := range measurements {
		t.latest[z] = t.freshFrom[z]
		t.freshFrom[z+1] += t.freshFrom[z]
	}
	t.fresh = vec.Resize(t.fresh, int(t.freshFrom[measurements]))
	for _, h := range t.Hits {
		if t.owner[h.Slot] < 0 {
			t.fresh[t.latest[h.Z]] = h
			t.latest[h.Z]++
		}
	}
}

// Starters returns the measurements that may be a target's first.
func (t *Table) Starters() []int32 { return t.firstOfScan }

// Add adds a child, unless it is too light.
func (t *Table) Add(c kalman.Child) {
	if c.Weight > t.Prune {
		t.Children = append(t.Children, c)
	}
}

// AddFirst adds the undetected components' children with a measurement, times a factor.
func (t *Table) AddFirst(z int32, factor float64) {
	for _, h := range t.fresh[t.freshFrom[z]:t.freshFrom[z+1]] {
		h.Weight *= factor
		t.Add(h)
	}
}

// AddDetected adds a track's children with the measurement of one of its pairs, with weights that sum to 1.
func (t *Table) AddDetected(pair int) {
	p := t.Pairs[pair]
	for _, h := range t.Hits[t.HitsOf[p.Track].From:t.HitsOf[p.Track].To] {
		if h.Z == p.Z {
			h.Weight /= p.Odds * t.Novel[p.Z]
			t.Add(h)
		}
	}
}

// Missed returns a slot's child with no measurement, times a factor.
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
// the factor of those with no measurement.
func (t *Table) AddMixed(b int, m *assign.Marginals) (missed float64) {
	unmatched := m.UnmatchedTrack[b]
	for i := t.HitsOf[b].From; i < t.HitsOf[b].To; i++ {
		h := t.Hits[i]
		h.Weight *= m.Pairs[t.PairOf[i]].ToTrack * unmatched / t.Novel[h.Z]
		t.Add(h)
	}
	t.AddMissed(t.Tracks[b].Span, unmatched/t.Absent[b])
	return unmatched / t.Absent[b]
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
			alarms += chance * t.Clutter / t.Novel[z]
		}
		t.CountAlarms(alarms)
	}
}

// Report adds a track, whose components have been kept, to the estimate if its
// trajectory more likely exists than not, or is held. It ends where it is likeliest to.
func (t *Table) Report(track *Track, alive float64) {
	const established = 10 // steps
	least := 0.5
	if t.Hold > 0 && t.Step-track.Born >= established {
		least = t.Hold
	}
	if r := (core.Report{Component: track.From, Weight: min(alive+track.Ended, 1), Label: track.Label}); r.Weight > least {
		if track.Likeliest > alive {
			r.Last = track.Last
		}
		t.Reported = append(t.Reported, r)
	}
}
