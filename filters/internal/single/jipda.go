package single

import (
	"trajbench/filters/internal/assign"
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/tracks"
	"trajbench/model"
)

// JIPDA is joint integrated probabilistic data association (Mušicki and Evans,
// IEEE TAES 40(3), 2004): each track has a probability of existence, and the one
// Gaussian that has the moments of its children.
type JIPDA struct {
	tracks.Table
	association assign.Exact
	untangle    bool

	next  []tracks.Track // over Children
	alive []float64
	order []int32
	kept  []kalman.Child
}

// NewJIPDA returns the tracker.
func NewJIPDA(c core.Config, maxTracks int, avoidCoalescence bool) *JIPDA {
	const mostMerged = 64 // children of one track; any others weigh next to nothing
	c.Merges, c.Gated = true, true
	f := &JIPDA{Table: tracks.New(c, tracks.Settings{MaxComponents: maxTracks, MaxAncestries: mostMerged}), untangle: avoidCoalescence}
	f.Drive(f.correct)
	return f
}

// correct is the work of one look.
func (f *JIPDA) correct(scan model.Scan) {
	f.Weigh(scan)
	f.association.Pairs = f.Pairs
	f.association.Solve(len(f.Tracks), scan.Len())
	if f.untangle {
		f.association.Untangle()
	}
	f.LearnClutter(f.association.UnmatchedZ)
	f.next, f.alive = f.next[:0], f.alive[:0]
	for b, track := range f.Tracks {
		from := len(f.Children)
		f.AddMixed(b, &f.association.Marginals)
		f.group(from, track.Label)
	}
	for _, z := range f.FirstDetections() {
		from := len(f.Children)
		f.AddFirst(z, f.association.UnmatchedZ[z]/f.NewOrClutter[z])
		f.group(from, f.NewLabel())
	}
	f.order = f.Sorter.Order(f.order, f.alive)
	f.order = f.order[:min(len(f.order), f.MaxComponents)]
	f.kept, f.Tracks, f.Reported = f.kept[:0], f.Tracks[:0], f.Reported[:0]
	for i, b := range f.order {
		f.kept = append(f.kept, f.Children[f.next[b].From]) // the heaviest gives the ancestry
		f.kept[i].Weight = f.alive[b]
		f.Tracks = append(f.Tracks, tracks.Track{Span: tracks.Span{From: i, To: i + 1}, Label: f.next[b].Label})
		f.Report(&f.Tracks[i], f.alive[b])
	}
	f.kept = f.AppendUndetected(f.kept)
	f.Keep(f.kept)
	for i, b := range f.order {
		f.Bank.Merge(i, f.Children[f.next[b].From:f.next[b].To])
	}
}

func (f *JIPDA) group(from, label int) {
	if from < len(f.Children) {
		span, alive := f.Group(from)
		f.next, f.alive = append(f.next, tracks.Track{Span: span, Label: label}), append(f.alive, alive)
	}
}
