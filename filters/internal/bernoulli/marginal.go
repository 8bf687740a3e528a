package bernoulli

import (
	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/assign"
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/tracks"
	"trajbench/model"
)

// Marginal keeps each target's marginal, by belief propagation. It is the
// trajectory Poisson multi-Bernoulli filter (García-Fernández, Svensson,
// Williams, Xia and Granström, IEEE TSP 68, 2020) or, with labelled births, the
// LMB filter (Reuter, Vo, Vo and Dietmayer, IEEE TSP 62(12), 2014).
type Marginal struct {
	tracks.Table
	association assign.Marginals

	next   []tracks.Track // over Children
	alive  []float64
	order  []int32
	kept   []kalman.Child
	counts []float64
}

// NewMarginal returns the filter.
func NewMarginal(c core.Config, s tracks.Settings) *Marginal {
	c.Gated = s.Labelled
	f := &Marginal{Table: tracks.New(c, s)}
	f.Drive(f.correct)
	return f
}

// correct is the work of one look.
func (f *Marginal) correct(scan model.Scan) {
	f.Weigh(scan)
	f.association.Pairs = f.Pairs
	f.association.Solve(len(f.Tracks), scan.Len())
	f.LearnClutter(f.association.UnmatchedZ)
	f.next, f.alive = f.next[:0], f.alive[:0]
	for b, track := range f.Tracks {
		from := len(f.Children)
		track.Ending = track.Times(f.AddMixed(b, &f.association))
		if !f.group(from, track) && track.Ended > 0.5 {
			f.Retire(core.Report{Component: track.From, Weight: min(track.Ended, 1), Label: track.Label, Last: track.Last})
		}
	}
	// A new target's existence is p(z is no track's)·e(z)/(κ + e(z)).
	for _, z := range f.FirstDetections() {
		from := len(f.Children)
		f.AddFirst(z, f.association.UnmatchedZ[z]/f.NewOrClutter[z])
		f.group(from, tracks.Track{Label: f.NewLabel()})
	}
	f.reduce()
}

// group gives a track the children from the given one on, if there are any.
func (f *Marginal) group(from int, track tracks.Track) bool {
	if from == len(f.Children) {
		return false
	}
	var alive float64
	track.Span, alive = f.Group(from)
	f.next, f.alive = append(f.next, track), append(f.alive, alive)
	return true
}

// reduce keeps the likeliest tracks and the undetected intensity, and reports
// tracks by their heaviest ancestry.
func (f *Marginal) reduce() {
	f.order = f.Sorter.Order(f.order, f.alive)
	f.kept, f.Tracks, f.Reported = f.kept[:0], f.Tracks[:0], f.Reported[:0]
	count := 0
	if f.Labelled {
		count = f.likeliestCount()
	}
	for rank, b := range f.order {
		track := f.next[b]
		if rank >= f.MaxComponents && track.Ended <= 0.5 {
			continue
		}
		from := len(f.kept)
		f.kept = append(f.kept, f.Children[track.From:track.To]...)
		track.Span = tracks.Span{From: from, To: len(f.kept)}
		f.Tracks = append(f.Tracks, track)
		if !f.Labelled {
			f.Report(&track, f.alive[b])
		} else if rank < count {
			f.Reported = append(f.Reported, core.Report{Component: from, Weight: f.alive[b], Label: track.Label})
		}
	}
	f.kept = f.AppendUndetected(f.kept)
	f.Keep(f.kept)
}

// likeliestCount returns the mode of the number of targets, which LMB reports. That
// number is a sum of independent Bernoullis: ρ′(n) = (1 − r)·ρ(n) + r·ρ(n − 1).
func (f *Marginal) likeliestCount() int {
	sure := 0
	f.counts = append(f.counts[:0], 1)
	for _, r := range f.alive {
		if r > 1-1e-4 {
			sure++
		} else if r > 1e-4 {
			f.counts = append(f.counts, 0)
			for n := len(f.counts) - 1; n > 0; n-- {
				f.counts[n] = f.counts[n]*(1-r) + f.counts[n-1]*r
			}
			f.counts[0] *= 1 - r
		}
	}
	return sure + floats.MaxIdx(f.counts)
}
