// Package assign matches tracks with measurements.
package assign

import (
	"math"

	"trajbench/filters/internal/vec"
)

// Marginals finds the marginal probabilities of matching tracks with
// measurements, by the loopy belief propagation of Williams and Lau, IEEE TAES
// 50(4), 2014. It is exact where the pairs form no cycle.
//
// With ψ the odds of a pair, the messages are
//
//	track i to measurement j:  μ_ij = ψ_ij / (1 + Σ_{j'≠j} ψ_ij' ν_j'i),
//	measurement j to track i:  ν_ji = 1 / (1 + Σ_{i'≠i} μ_i'j).
type Marginals struct {
	Pairs []Pair // They come in order of track.

	UnmatchedTrack, UnmatchedZ []float64 // These are the marginals of staying single.

	ofTrack, ofZ []splitSum
	totals       []float64
}

// Pair is a track and a measurement that may belong together. The marginal of
// the match is Odds·ToTrack·UnmatchedTrack[Track].
type Pair struct {
	Track, Z int32
	Odds     float64 // ψ is the weight of the match, over that of leaving both single.

	toZ, ToTrack float64 // These are the messages μ and ν.
}

const (
	tolerance  = 1e-6 // The messages have converged when none changes by a larger share.
	mostRounds = 200
)

// Solve finds the marginals of the Pairs.
//
// Where several tracks contest fewer measurements, the messages need a number
// of rounds that grows with the logarithm of the odds. Until they have had
// them, each track believes that it has a measurement. With little clutter the
// usual rounds are too few, so we go on until no measurement is counted twice.
func (a *Marginals) Solve(tracks, measurements int) {
	const (
		largestSafeOdds = 1e10 // Above this, a sum less one of its terms has too few digits left.
		mostBatches     = 500
	)
	a.UnmatchedTrack = vec.Resize(a.UnmatchedTrack, tracks)
	a.UnmatchedZ = vec.Resize(a.UnmatchedZ, measurements)
	safe := true
	for i := range a.Pairs {
		a.Pairs[i].ToTrack = 1
		safe = safe && a.Pairs[i].Odds <= largestSafeOdds
	}
	propagate := a.propagateCarefully
	if safe {
		propagate = a.propagate
	}
	for range mostBatches {
		if propagate() || a.consistent() {
			return
		}
	}
}

// propagate passes messages for up to mostRounds, and reports whether they converged.
func (a *Marginals) propagate() (converged bool) {
	byTrack, byZ := a.UnmatchedTrack, a.UnmatchedZ // They hold sums of messages until the end.
	clear(byTrack)
	for _, p := range a.Pairs {
		byTrack[p.Track] += float64(p.Odds * p.ToTrack)
	}
	for round := 0; round < mostRounds && !converged; round++ {
		sendToMeasurements(a.Pairs, byTrack, byZ)
		converged = sendToTracks(a.Pairs, byTrack, byZ)
	}
	for _, sums := range [][]float64{byTrack, byZ} {
		for i, sum := range sums {
			sums[i] = 1 / (1 + sum)
		}
	}
	return converged
}

// sendToMeasurements finds every μ, and their sums by measurement. A rounded sum of terms that
// are not negative is at least each term, so taking one term from it leaves nothing negative.
func sendToMeasurements(pairs []Pair, byTrack, byZ []float64) {
	clear(byZ)
	for i := range pairs {
		p := &pairs[i]
		p.toZ = p.Odds / (1 + (byTrack[p.Track] - float64(p.Odds*p.ToTrack)))
		byZ[p.Z] += p.toZ
	}
}

// sendToTracks finds every ν, and the sums of ψν by track. It reports whether they have converged.
func sendToTracks(pairs []Pair, byTrack, byZ []float64) (converged bool) {
	converged = true
	track, sum := int32(-1), 0.0
	for i := range pairs {
		p := &pairs[i]
		rivals := 1 + (byZ[p.Z] - p.toZ)
		if converged && !(math.Abs(p.ToTrack*rivals-1) <= tolerance) {
			converged = false
		}
		p.ToTrack = 1 / rivals
		if p.Track != track {
			track, sum = p.Track, 0
		}
		sum += float64(p.Odds * p.ToTrack)
		byTrack[track] = sum
	}
	return converged
}

// splitSum holds its largest term apart, so that leaving out any term loses no digits.
type splitSum struct{ largest, rest float64 }

func (s *splitSum) add(term float64) {
	if term > s.largest {
		term, s.largest = s.largest, term
	}
	s.rest += term
}

func (s *splitSum) without(term float64) float64 { return s.rest + (s.largest - term) }

// propagateCarefully is propagate for odds of any size.
func (a *Marginals) propagateCarefully() (converged bool) {
	a.ofTrack = vec.Resize(a.ofTrack, len(a.UnmatchedTrack))
	a.ofZ = vec.Resize(a.ofZ, len(a.UnmatchedZ))
	for round := 0; ; round++ {
		clear(a.ofTrack)
		for _, p := range a.Pairs {
			a.ofTrack[p.Track].add(float64(p.Odds * p.ToTrack))
		}
		if converged || round == mostRounds {
			break
		}
		clear(a.ofZ)
		for i := range a.Pairs {
			p := &a.Pairs[i]
			p.toZ = p.Odds / (1 + a.ofTrack[p.Track].without(float64(p.Odds*p.ToTrack)))
			a.ofZ[p.Z].add(p.toZ)
		}
		change := 0.0
		for i := range a.Pairs {
			p := &a.Pairs[i]
			rivals := 1 + a.ofZ[p.Z].without(p.toZ)
			change = max(change, math.Abs(p.ToTrack*rivals-1))
			p.ToTrack = 1 / rivals
		}
		converged = change <= tolerance
	}
	for i, sum := range a.ofTrack {
		a.UnmatchedTrack[i] = 1 / (1 + sum.without(0))
	}
	for z, sum := range a.ofZ {
		a.UnmatchedZ[z] = 1 / (1 + sum.without(0))
	}
	return converged
}

// consistent reports whether each measurement's marginals sum to 1, within 1%.
func (a *Marginals) consistent() bool {
	a.totals = append(a.totals[:0], a.UnmatchedZ...)
	for _, p := range a.Pairs {
		a.totals[p.Z] += p.Odds * p.ToTrack * a.UnmatchedTrack[p.Track]
	}
	for _, total := range a.totals {
		if math.Abs(total-1) > 0.01 {
			return false
		}
	}
	return true
}
