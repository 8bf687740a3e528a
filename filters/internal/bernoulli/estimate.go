package bernoulli

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/core"
	"trajbench/filters/internal/vec"
)

// estimator is the storage with which a Mixture finds its estimate.
type estimator struct {
	counts, scores, next []float64 // by number of targets beyond the fewest
	own                  []float64
	best                 []int32
	picks                []int32 // for each cluster and count, its hypothesis
	stages               []stage
}

// stage is one cluster in the convolution: where its picks begin, and its fewest targets.
type stage struct{ picks, fewest int }

// estimate reports the likeliest hypothesis: for GLMB, of those with the likeliest number of targets.
func (f *Mixture) estimate() {
	c := &f.clusters
	f.Reported = f.Reported[:0]
	if !f.Labelled {
		for cluster := range c.spans {
			for _, b := range c.membersOf(c.of(cluster)[0]) {
				f.Report(&f.Tracks[b], f.locals[b].alive)
			}
		}
	} else {
		count := f.convolve()
		for cluster, s := range slices.Backward(f.stages) {
			members := c.membersOf(c.of(cluster)[f.picks[s.picks+count]])
			for _, b := range members {
				f.Reported = append(f.Reported, core.Report{Component: f.Tracks[b].From, Weight: min(f.locals[b].exists, 1), Label: f.Tracks[b].Label})
			}
			count -= len(members) - s.fewest
		}
	}
	slices.SortFunc(f.Reported, func(a, b core.Report) int { return cmp.Or(cmp.Compare(b.Weight, a.Weight), a.Label-b.Label) })
}

// convolve finds, cluster by cluster, the distribution of the number of targets
// and the best hypothesis for each number. It returns the likeliest number, less the fewest possible.
func (f *Mixture) convolve() int {
	f.counts = append(f.counts[:0], 1)
	f.scores = append(f.scores[:0], 0)
	f.picks, f.stages = f.picks[:0], f.stages[:0]
	for cluster := range f.clusters.spans {
		list, fewest, most := f.clusters.of(cluster), math.MaxInt, 0
		for _, h := range list {
			fewest, most = min(fewest, h.To-h.From), max(most, h.To-h.From)
		}
		f.own, f.best = vec.Resize(f.own, most-fewest+1), vec.Resize(f.best, most-fewest+1)
		clear(f.own)
		for i, h := range slices.Backward(list) {
			f.own[h.To-h.From-fewest] += h.weight
			f.best[h.To-h.From-fewest] = int32(i)
		}
		size, at := len(f.counts)+most-fewest, len(f.picks)
		f.picks = vec.Extend(f.picks, size)
		f.stages = append(f.stages, stage{at, fewest})
		f.next = vec.Resize(f.next, 2*size)
		counts, scores := f.next[:size], f.next[size:]
		for n := range counts {
			counts[n], scores[n] = 0, math.Inf(-1)
		}
		for extra, weight := range f.own {
			if weight == 0 {
				continue
			}
			gain := math.Log(list[f.best[extra]].weight)
			for n, p := range f.counts {
				counts[n+extra] += p * weight
				if f.scores[n]+gain > scores[n+extra] {
					scores[n+extra], f.picks[at+n+extra] = f.scores[n]+gain, f.best[extra]
				}
			}
		}
		f.counts, f.scores = append(f.counts[:0], counts...), append(f.scores[:0], scores...)
	}
	return floats.MaxIdx(f.counts)
}
