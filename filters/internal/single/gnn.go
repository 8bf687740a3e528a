// Package single is the family that keeps one Gaussian for each track and one
// hypothesis: GNN decides each association, and JIPDA averages over them.
//
// Both start a track from a measurement with the odds that the birth intensity
// gives it, and so know what the other families know.
package single

import (
	"math"

	"trajbench/filters/internal/assign"
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/tracks"
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// Scores are GNN's thresholds. A track's score is the log-odds that it is a living target's.
type Scores struct{ Confirm, Delete float64 }

// GNN is the global nearest neighbour tracker, with scores by log-likelihood
// ratio (Blackman and Popoli, Design and Analysis of Modern Tracking Systems, 1999).
// The chance of death caps a score, and so plays the part of their limit on its
// fall from its peak. A confirmed track is reported while its score is above 0.
type GNN struct {
	tracks.Table
	confirm, least float64 // as probabilities

	confirmed []bool
	ranker    assign.Ranker
	rows      []int32
	pairs     []int32 // by entry, or −1
	taken     []int32 // by track, its pair
	unmatched []float64

	updated []scored
	alive   []float64
	order   []int32
	kept    []kalman.Child
}

// scored is a track after the update, whose weight is its score as a probability.
type scored struct {
	child     kalman.Child
	label     int
	confirmed bool
}

// NewGNN returns the tracker.
func NewGNN(c core.Config, maxTracks int, s Scores) *GNN {
	chance := func(score float64) float64 { return 1 / (1 + math.Exp(-score)) }
	c.Gated = true
	f := &GNN{Table: tracks.New(c, tracks.Settings{MaxComponents: maxTracks, MaxAncestries: 1}), confirm: chance(s.Confirm), least: chance(s.Delete)}
	f.Drive(f.correct)
	return f
}

// correct is the work of one look.
func (f *GNN) correct(scan model.Scan) {
	f.Weigh(scan)
	f.assign(scan.Len())
	f.LearnClutter(f.unmatched)
	f.updated, f.alive = f.updated[:0], f.alive[:0]
	for b, track := range f.Tracks {
		child := f.Missed(track.From, 1/f.NoDetection[b])
		if pair := f.taken[b]; pair >= 0 { // the measurement may yet be a false alarm
			odds := f.Pairs[pair].Odds
			child.Z, child.Weight = f.Pairs[pair].Z, (odds+child.Weight)/(odds+1)
		}
		f.add(scored{child, track.Label, f.confirmed[b]}, f.least)
	}
	for _, z := range f.FirstDetections() {
		f.AddFirst(z, f.unmatched[z]/f.NewOrClutter[z])
		if len(f.Children) > 0 {
			f.Group(0)
			f.add(scored{child: f.Children[0], label: f.NewLabel()}, 0)
			f.Children = f.Children[:0]
		}
	}
	f.order = f.Sorter.Order(f.order, f.alive)
	f.kept, f.Tracks, f.confirmed, f.Reported = f.kept[:0], f.Tracks[:0], f.confirmed[:0], f.Reported[:0]
	for i, at := range f.order[:min(len(f.order), f.MaxComponents)] {
		d := f.updated[at]
		f.kept, f.confirmed = append(f.kept, d.child), append(f.confirmed, d.confirmed)
		f.Tracks = append(f.Tracks, tracks.Track{Span: tracks.Span{From: i, To: i + 1}, Label: d.label})
		if d.confirmed {
			f.Report(&f.Tracks[i], d.child.Weight)
		}
	}
	f.kept = f.AppendUndetected(f.kept)
	f.Keep(f.kept)
}

func (f *GNN) add(d scored, least float64) {
	d.child.Weight = min(d.child.Weight, 1)
	if d.child.Weight > least {
		d.confirmed = d.confirmed || d.child.Weight >= f.confirm
		f.updated, f.alive = append(f.updated, d), append(f.alive, d.child.Weight)
	}
}

// assign finds the likeliest assignment. A track's column for a miss costs 0.
// It may take any measurement that is likelier than a miss if its target exists,
// so that a tentative track can grow, but the stronger track wins a contest.
func (f *GNN) assign(measurements int) {
	r := &f.ranker
	r.Reset(measurements)
	f.rows, f.pairs, f.taken, f.unmatched = f.rows[:0], f.pairs[:0], vec.Resize(f.taken, len(f.Tracks)), vec.Resize(f.unmatched, measurements)
	for b, pairs := range f.PairsOf {
		r.Entries, f.pairs, f.taken[b] = append(r.Entries, assign.Entry{Column: assign.Private}), append(f.pairs, -1), -1
		missed := f.Missed(f.Tracks[b].From, 1/f.NoDetection[b]).Weight
		for i := pairs.From; i < pairs.To; i++ {
			if p := f.Pairs[i]; p.Odds > missed {
				r.Entries, f.pairs = append(r.Entries, assign.Entry{Column: p.Z, Cost: -math.Log1p(p.Odds)}), append(f.pairs, int32(i))
			}
		}
		f.rows = append(f.rows, r.EndRow())
	}
	for z := range f.unmatched {
		f.unmatched[z] = 1
	}
	r.Add(0, f.rows)
	_, _, entries, _ := r.Next(math.Inf(1))
	for _, e := range entries {
		if pair := f.pairs[e]; pair >= 0 {
			f.taken[f.Pairs[pair].Track], f.unmatched[f.Pairs[pair].Z] = pair, 1/(1+f.Pairs[pair].Odds)
		}
	}
}
