package bernoulli

import (
	"math"

	"trajbench/filters/internal/assign"
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/tracks"
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// Mixture keeps global hypotheses over a table of tracks, each of which is one
// history of a target's measurements, and is updated once for all hypotheses.
//
// It is the trajectory Poisson multi-Bernoulli mixture filter (Granström,
// Svensson, Xia, Williams and García-Fernández, Fusion 2018) or, with labelled
// births, the δ-GLMB filter (Vo, Vo and Phung, IEEE TSP 62(24), 2014), in which
// a hypothesis also decides whether each target is alive. Tracks that contest
// no measurement are in separate clusters, each with its own budget (Fontana,
// García-Fernández and Maskell, IEEE TAES 59(5), 2023).
type Mixture struct {
	tracks.Table
	most int // hypotheses in a cluster

	clusters clusters
	recent   []history // by track
	chance   []float64 // by track: the weight of the hypotheses that have it
	eldest   []int32   // by track: the first with its label
	widest   int       // the most measurements in a scan
	expected float64

	ranker           assign.Ranker
	fates            []fate    // by entry
	ranked           clusters  // over fates
	firsts           []int32   // by measurement: the fate or the row of a target that starts there, or −1
	claims           []int32   // by measurement: a cluster that may take it
	unmatched        []float64 // by measurement
	sets             assign.Sets
	heads, following []int32 // the clusters and measurements of each set, as lists plus 1
	joiner           joiner
	rows             []int32
	taken            []int32 // by measurement: the last hypothesis that took it

	reducer
	chooser
}

// history is a track's last few measurements, each plus 1, the latest lowest.
type history [4]int32

func (h history) then(z int32) history { return history{z + 1, h[0], h[1], h[2]} }

// fate is what an entry of the assignment does with a track.
type fate struct {
	track, pair int32 // track is −1 for a new one; pair is one of these if there is none
	z           int32
}

const (
	missed = -1
	gone   = -2
)

// NewMixture returns the filter.
func NewMixture(c core.Config, s tracks.Settings, hypotheses int) *Mixture {
	c.Gated = true
	return &Mixture{Table: tracks.New(c, s), most: hypotheses}
}

// Reset implements filters.Filter.
func (f *Mixture) Reset() {
	f.Table.Reset()
	f.clusters.reset()
	f.recent, f.chance, f.expected = f.recent[:0], f.chance[:0], 0
	f.eldest, f.widest = f.eldest[:0], 0
}

// ExpectedCount implements filters.Counter.
func (f *Mixture) ExpectedCount() float64 { return f.expected }

// Update implements filters.Filter.
func (f *Mixture) Update(scan model.Scan) error {
	if err := f.Weigh(scan); err != nil {
		return err
	}
	for b := len(f.recent); b < len(f.Tracks); b++ { // labelled births
		f.recent, f.chance, f.clusters.members = append(f.recent, history{}), append(f.chance, 1), append(f.clusters.members, int32(b))
		f.eldest = append(f.eldest, int32(b))
		f.clusters.endHypothesis(len(f.clusters.members)-1, 1)
		f.clusters.endCluster()
	}
	f.widest = max(f.widest, scan.Len())
	f.listFates(scan.Len())
	f.link(scan.Len())
	f.ranked.reset()
	for _, head := range f.heads {
		if head > 0 {
			f.rank(head)
		}
	}
	f.LearnClutter(f.unmatched)
	f.reduce()
	f.choose()
	return nil
}

func (f *Mixture) offer(column int32, weight float64, what fate) {
	if weight > 0 {
		f.ranker.Entries, f.fates = append(f.ranker.Entries, assign.Entry{Column: column, Cost: -math.Log(weight)}), append(f.fates, what)
	}
}

// listFates makes a row for each track. Costs are against every measurement being no old track's.
func (f *Mixture) listFates(measurements int) {
	f.ranker.Reset(measurements)
	f.fates = f.fates[:0]
	for b, track := range f.Tracks {
		row, absent := int32(b), f.Absent[b]
		if f.Labelled {
			dead := max(1-f.Alive(track.Span), 0)
			f.offer(assign.Private, dead, fate{row, gone, kalman.Missed})
			absent -= dead
		}
		f.offer(assign.Private, absent, fate{row, missed, kalman.Missed})
		for i := f.PairsOf[b].From; i < f.PairsOf[b].To; i++ {
			p := &f.Pairs[i]
			weight := p.Odds * f.Absent[b]
			if f.Labelled { // then a new target is a row of its own
				weight *= f.Novel[p.Z] / f.Clutter
			}
			if weight*f.chance[b] > f.Prune*f.Absent[b] {
				f.offer(p.Z, weight, fate{row, int32(i), p.Z})
			}
		}
		f.ranker.EndRow()
	}
	f.firsts = vec.Resize(f.firsts, measurements)
	for z := range f.firsts {
		f.firsts[z] = -1
	}
	for _, z := range f.Starters() {
		if odds := f.Novel[z]/f.Clutter - 1; f.Labelled && odds > f.Prune {
			f.offer(assign.Private, 1, fate{-1, gone, kalman.Missed})
			f.offer(z, odds, fate{-1, missed, z})
			f.firsts[z] = f.ranker.EndRow()
		}
	}
	for _, z := range f.Starters() {
		if !f.Labelled && 1-f.Clutter/f.Novel[z] >= f.Prune {
			f.firsts[z], f.fates = int32(len(f.fates)), append(f.fates, fate{-1, missed, z})
		}
	}
}

// link lists the clusters and measurements that this scan joins.
func (f *Mixture) link(measurements int) {
	n := len(f.clusters.spans)
	f.claims = vec.Resize(f.claims, len(f.Tracks))
	for cluster := range n {
		for _, h := range f.clusters.of(cluster) {
			for _, b := range f.clusters.tracksOf(h) {
				f.claims[b] = int32(cluster)
			}
		}
	}
	f.sets.Reset(n + measurements)
	for _, what := range f.fates {
		if what.pair >= 0 {
			f.sets.Join(f.claims[what.track], int32(n)+what.z)
		}
	}
	f.heads, f.following = vec.Resize(f.heads, len(f.sets)), vec.Resize(f.following, len(f.sets))
	clear(f.heads)
	for i := int32(len(f.sets) - 1); i >= 0; i-- {
		if root := f.sets.Find(i); int(i) < n || f.firsts[int(i)-n] >= 0 {
			f.following[i], f.heads[root] = f.heads[root], i+1
		}
	}
	f.unmatched, f.taken = vec.Resize(f.unmatched, measurements), vec.Resize(f.taken, measurements)
	for z := range f.unmatched {
		f.unmatched[z], f.taken[z] = 1, -1
	}
}

// rank finds the best children of one list of clusters and measurements.
func (f *Mixture) rank(head int32) {
	n, out := int32(len(f.clusters.spans)), &f.ranked
	f.joiner.reset()
	for ; head > 0 && head <= n; head = f.following[head-1] {
		f.joiner.times(&f.clusters, int(head-1), f.most, f.Prune*f.Prune)
	}
	f.ranker.Restart()
	for _, t := range f.joiner.terms {
		f.rows = f.joiner.appendTracks(f.rows[:0], &f.clusters, t)
		for at := head; f.Labelled && at > 0; at = f.following[at-1] {
			f.rows = append(f.rows, f.firsts[at-1-n])
		}
		f.ranker.Add(-math.Log(t.weight), f.rows)
	}
	first, best, limit, total := len(out.hypotheses), 0.0, math.Inf(1), 0.0
	for count := range f.most {
		_, cost, entries, ok := f.ranker.Next(limit)
		if !ok {
			break
		}
		if count == 0 {
			best, limit = cost, cost+min(-math.Log(f.Prune), 700)
		}
		from, index := len(out.members), int32(len(out.hypotheses))
		for _, e := range entries {
			if what := f.fates[e]; what.pair != gone {
				if out.members = append(out.members, e); what.z >= 0 {
					f.taken[what.z] = index
				}
			}
		}
		for at := head; !f.Labelled && at > 0; at = f.following[at-1] {
			if z := at - 1 - n; f.taken[z] != index {
				out.members = append(out.members, f.firsts[z])
			}
		}
		weight := math.Exp(best - cost)
		out.endHypothesis(from, weight)
		total += weight
	}
	for i := range out.hypotheses[first:] {
		h := &out.hypotheses[first+i]
		h.weight /= total
		for _, e := range out.tracksOf(*h) {
			if what := f.fates[e]; f.LearnRate && what.z >= 0 && what.track >= 0 {
				f.unmatched[what.z] -= h.weight
			}
		}
	}
	out.endCluster()
}
