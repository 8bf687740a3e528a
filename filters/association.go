package filters

import (
	"math"

	"trajbench/filters/internal/vec"
)

// association finds the marginal probabilities of matching tracks with
// measurements, by the loopy belief propagation of Williams and Lau, IEEE TAES
// 50(4), 2014. It is exact where the pairs form no cycle.
type association struct {
	pairs []pair // in order of track

	unmatchedTrack, unmatchedZ []float64 // the marginals of staying single
}

// pair is a track and a measurement that may belong together. The marginal of
// the match is odds·toTrack·unmatchedTrack[track].
type pair struct {
	track, z int32
	odds     float64 // weight of the match, over that of leaving both single

	toZ, toTrack float64 // the messages
}

func (a *association) solve(tracks, measurements int) {
	const tolerance, mostRounds = 1e-6, 200
	a.unmatchedTrack, a.unmatchedZ = vec.Resize(a.unmatchedTrack, tracks), vec.Resize(a.unmatchedZ, measurements)
	byTrack, byZ := a.unmatchedTrack, a.unmatchedZ // sums of messages, until the end
	for i := range a.pairs {
		a.pairs[i].toTrack = 1
	}
	for round, change := 0, 1.0; ; round++ {
		clear(byTrack)
		for _, p := range a.pairs {
			byTrack[p.track] += p.odds * p.toTrack
		}
		if change <= tolerance || round == mostRounds {
			break
		}
		clear(byZ)
		for i := range a.pairs {
			p := &a.pairs[i]
			p.toZ = p.odds / (1 + max(byTrack[p.track]-p.odds*p.toTrack, 0))
			byZ[p.z] += p.toZ
		}
		change = 0
		for i := range a.pairs {
			p := &a.pairs[i]
			rivals := 1 + max(byZ[p.z]-p.toZ, 0)
			change = max(change, math.Abs(p.toTrack*rivals-1))
			p.toTrack = 1 / rivals
		}
	}
	for _, sums := range [][]float64{byTrack, byZ} {
		for i, sum := range sums {
			sums[i] = 1 / (1 + sum)
		}
	}
}
