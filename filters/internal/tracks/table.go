// Package tracks is the part that filters with one Bernoulli for each target
// share: it weighs every track against every measurement.
//
// The weights are those of Williams, IEEE TAES 51(3), 2015. Component j has the
// weight w_j and the likelihood q_j(z), and is detected with the probability
// pD_j. Every rate is divided by the clutter's spatial density c(z):
//
//	NoDetection[b]  = 1 − Σ_j w_j·pD_j                   over the components of track b
//	NewOrClutter[z] = λ + Σ_j w_j·pD_j·q_j(z)/c(z)       over the undetected components
//	Odds(b, z)      = Σ_j w_j·pD_j·q_j(z)/c(z) / (NoDetection[b]·NewOrClutter[z])
//
// An association's weight is then proportional to the product of its pairs' odds.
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
	Born  float64 // the Clock at its first measurement, where Hold needs it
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
	MaxComponents int      // tracks, and also undetected components
	MaxAncestries int      // in one track
	Labelled      bool     // a birth entry is one Bernoulli in each step, if it can be
	All           bool     // follow trajectories that have ended
	Hold          *float64 // if not nil, the existence above which an established track is reported
}

// Table is the tracks of one filter. The components that belong to none are the
// Poisson intensity of undetected targets.
type Table struct {
	core.Core
	Settings
	Tracks []Track

	// Weigh fills these.
	Clutter      float64       // the rate, kept above 0
	NoDetection  []float64     // for each track, the chance that it gives no measurement
	NewOrClutter []float64     // for each measurement, the rate of clutter and new targets
	Pairs        []assign.Pair // their Odds are against NoDetection and NewOrClutter
	PairsOf      []Span        // by track
	HitsOf       []Span        // by track
	PairOf       []int32       // for each hit of a track

	Children []kalman.Child // the next components, as they are built

	labels int
	owner  []int32 // by slot: its track, or −1
	latest []int32 // by measurement: its last pair

	newborn         []kalman.Child // the hits of undetected components, in order of measurement
	newbornFrom     []int32        // by measurement: where its hits begin
	firstDetections []int32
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
func (t *Table) Weigh(scan model.Scan) {
	if t.All {
		t.predictDeaths()
	}
	survivors := len(t.Weights)
	t.Predict()
	for i := 0; t.Labelled && i < len(t.Look.Births); i++ {
		if t.isBernoulli(&t.Model.Births[i], t.Weights[survivors+i]) {
			t.Tracks = append(t.Tracks, Track{Span: Span{survivors + i, survivors + i + 1}, Label: t.NewLabel()})
		}
	}
	t.scaleLikelihoods()
	t.Clutter = max(t.Look.Rate, leastRate)
	t.Gate(scan, t.Clutter)
	t.pair(scan.Len())
	t.listNewborn()
	t.Children = t.Children[:0]
}

// predictDeaths moves r·(1 − pS) of each track's existence r to its trajectory's ending now.
func (t *Table) predictDeaths() {
	for i := range t.Tracks {
		track := &t.Tracks[i]
		died := t.Alive(track.Span) * (1 - t.Look.Survival)
		track.Ended += died
		if died > track.Likeliest {
			track.Likeliest, track.Last = died, t.Step-1
		}
	}
}

// scaleLikelihoods finds NoDetection, and sets Scale to w·pD, or in a track to w·pD/NoDetection.
func (t *Table) scaleLikelihoods() {
	t.owner = vec.Resize(t.owner, len(t.Weights))
	t.NoDetection = vec.Resize(t.NoDetection, len(t.Tracks))
	for i, w := range t.Weights {
		t.Scale[i] = w * t.PD[i]
		t.owner[i] = -1
	}
	for b, track := range t.Tracks {
		none := 1.0
		for i := track.From; i < track.To; i++ {
			none -= float64(t.Weights[i] * t.Seen[i])
		}
		t.NoDetection[b] = max(none, leastChance)
		for i := track.From; i < track.To; i++ {
			t.Scale[i] /= t.NoDetection[b]
			t.owner[i] = int32(b)
		}
	}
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

// pair sums the hits into NewOrClutter and Pairs. It also counts each measurement's newborn.
func (t *Table) pair(measurements int) {
	t.NewOrClutter = vec.Resize(t.NewOrClutter, measurements)
	t.latest = vec.Resize(t.latest, measurements)
	t.newbornFrom = vec.Resize(t.newbornFrom, measurements+1)
	for z := range t.NewOrClutter {
		t.NewOrClutter[z] = t.Clutter
		t.latest[z] = -1
	}
	t.PairsOf = vec.Resize(t.PairsOf, len(t.Tracks))
	t.HitsOf = vec.Resize(t.HitsOf, len(t.Tracks))
	t.PairOf = vec.Resize(t.PairOf, len(t.Hits))
	clear(t.PairsOf)
	clear(t.HitsOf)
	clear(t.newbornFrom)
	pairs, last := t.Pairs[:0], int32(-1)
	t.firstDetections = t.firstDetections[:0]
	for i, h := range t.Hits {
		b := t.owner[h.Slot]
		if b < 0 {
			t.NewOrClutter[h.Z] += h.Weight
			if t.newbornFrom[h.Z+1] == 0 {
				t.firstDetections = append(t.firstDetections, h.Z)
			}
			t.newbornFrom[h.Z+1]++
			continue
		}
		if b != last { // A track's hits come together.
			t.PairsOf[b].From, t.HitsOf[b].From = len(pairs), i
			last = b
		}
		if p := t.latest[h.Z]; p < 0 || pairs[p].Track != b {
			t.latest[h.Z] = int32(len(pairs))
			pairs = append(pairs, assign.Pair{Track: b, Z: h.Z})
		}
		pairs[t.latest[h.Z]].Odds += h.Weight
		t.PairOf[i] = t.latest[h.Z]
		t.PairsOf[b].To, t.HitsOf[b].To = len(pairs), i+1
	}
	for i := range pairs {
		pairs[i].Odds /= t.NewOrClutter[pairs[i].Z]
	}
	t.Pairs = pairs
}

// listNewborn sorts the hits of undetected components by measurement, from pair's counts.
func (t *Table) listNewborn() {
	next := t.latest // where each measurement's next hit goes
	for z := range next {
		next[z] = t.newbornFrom[z]
		t.newbornFrom[z+1] += t.newbornFrom[z]
	}
	t.newborn = vec.Resize(t.newborn, int(t.newbornFrom[len(next)]))
	for _, h := range t.Hits {
		if t.owner[h.Slot] < 0 {
			t.newborn[next[h.Z]] = h
			next[h.Z]++
		}
	}
}
