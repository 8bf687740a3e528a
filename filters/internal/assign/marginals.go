// Package assign matches tracks with measurements.
package assign

import (
	"math"

	"trajbench/filters/internal/vec"
)

// Marginals finds the marginal probabilities of matching tracks with
// measurements, by the loopy belief propagation of Williams and Lau, IEEE TAES
// 50(4), 2014. It is exact where the pairs form no cycle.
type Marginals struct {
	Pairs []Pair // in order of track

	UnmatchedTrack, UnmatchedZ []float64 // the marginals of staying single
}

// Pair is a track and a measurement that may belong together. The marginal of
// the match is Odds·ToTrack·UnmatchedTrack[Track].
type Pair struct {
	Track, Z int32
	Odds     float64 // weight of the match, over that of leaving both single

	toZ, ToTrack float64 // the messages
}

// Solve finds the marginals of the Pairs.
func (a *Marginals) Solve(tracks, measurements int) {
	const tolerance, mostRounds = 1e-6, 200
	a.UnmatchedTrack, a.UnmatchedZ = vec.Resize(a.UnmatchedTrack, tracks), vec.Resize(a.UnmatchedZ, measurements)
	byTrack, byZ := a.UnmatchedTrack, a.UnmatchedZ // sums of messages, until the end
	for i := range a.Pairs {
		a.Pairs[i].ToTrack = 1
	}
	for round, change := 0, 1.0; ; round++ {
		clear(byTrack)
		for _, p := range a.Pairs {
			byTrack[p.Track] += p.Odds * p.ToTrack
		}
		if change <= tolerance || round == mostRounds {
			break
		}
		clear(byZ)
		for i := range a.Pairs {
			p := &a.Pairs[i]
			p.toZ = p.Odds / (1 + max(byTrack[p.Track]-p.Odds*p.ToTrack, 0))
			byZ[p.Z] += p.toZ
		}
		change = 0
		for i := range a.Pairs {
			p := &a.Pairs[i]
			rivals := 1 + max(byZ[p.Z]-p.toZ, 0)
			change = max(change, math.Abs(p.ToTrack*rivals-1))
			p.ToTrack = 1 / rivals
		}
	}
	for _, sums := range [][]float64{byTrack, byZ} {
		for i, sum := range sums {
			sums[i] = 1 / (1 + sum)
		}
	}
}
