package tm

import (
	"math"
	"slices"

	"trajbench/tm/internal/match"
)

// consistency finds the pairs of NEES, afresh at each step.
//
// CLEAR MOT's matching would bias it: a small C cuts off the large errors, and a large
// C keeps a wrong pair for many steps. Here, with e and P for the position alone, a pair
// is allowed if it is within C or if eᵀP⁻¹e < 36. We take as many pairs as possible,
// and among those the likeliest, with the least sum of eᵀP⁻¹e + log |P|. That sum is over
// all that NEES compares: by position alone, targets that cross would swap their velocities.
type consistency struct {
	truths pairer
	edges  []match.Edge // from estimates to truths
	solver match.Solver
	work   []float64
}

const (
	gateDeviations = 6
	// largestError bounds eᵀP⁻¹e, so that a covariance near 0 gives a huge NEES and not an infinite one.
	largestError = 1e30
)

// count adds a frame's pairs.
func (n *consistency) count(c *Counts, s *Space, f *Frame) {
	if !slices.ContainsFunc(f.Estimate, func(y State) bool { return y.hasCovariance() }) {
		return
	}
	n.listPairs(s, f)
	for j, e := range n.solver.Solve(n.edges, len(f.Estimate), len(f.Truth)) {
		if e < 0 {
			continue
		}
		x, y := &f.Truth[n.edges[e].Column], &f.Estimate[j]
		size := s.sharedSize(x, y)
		if distance, _ := n.mahalanobis(x, y, size); distance >= 0 {
			c.NEESPairs++
			c.NEESSum += distance / float64(size)
			c.Degrees += float64(size)
		}
	}
}

// sharedSize is that of the whole states. If their lengths differ, it is that of the positions and any velocities.
// A covariance that ends in NaN is of the position alone.
func (s *Space) sharedSize(x, y *State) int {
	switch {
	case math.IsNaN(y.Covariance[len(y.Covariance)-1]):
		return s.Axes
	case len(x.Values) == len(y.Values):
		return len(y.Values)
	case s.Velocities && min(len(x.Values), len(y.Values)) >= 2*s.Axes:
		return 2 * s.Axes
	}
	return s.Axes
}

// listPairs weighs the allowed pairs, so that one more pair outweighs any change in their costs.
func (n *consistency) listPairs(s *Space, f *Frame) {
	n.truths.sortStates(f.Truth)
	n.edges = n.edges[:0]
	for j := range f.Estimate {
		if f.Estimate[j].hasCovariance() {
			n.addPairs(s, f, j)
		}
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, e := range n.edges {
		low, high = min(low, e.Weight), max(high, e.Weight)
	}
	bonus := (high - low + 1) * float64(min(len(f.Truth), len(f.Estimate)))
	for i := range n.edges {
		n.edges[i].Weight = bonus + (high - n.edges[i].Weight)
	}
}

// addPairs lists an estimate's, with their costs as the weights.
func (n *consistency) addPairs(s *Space, f *Frame, j int) {
	y := &f.Estimate[j]
	reach := max(s.C, gateDeviations*math.Sqrt(y.Covariance[0]))
	for _, truth := range n.truths.from(y.Values[0] - reach) {
		if truth.x > y.Values[0]+reach {
			break
		}
		x := &f.Truth[truth.index]
		distance, logDeterminant := n.mahalanobis(x, y, s.Axes)
		allowed := distance < gateDeviations*gateDeviations || distance >= 0 && s.distance(x, y) <= s.C
		if !allowed {
			continue
		}
		if whole, logWhole := n.mahalanobis(x, y, s.sharedSize(x, y)); whole >= 0 {
			distance, logDeterminant = whole, logWhole
		}
		n.edges = append(n.edges, match.Edge{Row: int32(j), Column: truth.index, Weight: tame(distance) + logDeterminant})
	}
}

// tame grows only as the logarithm past a thousand deviations, so that one absurd cost does not round the others away.
func tame(distance float64) float64 {
	const knee = 1e6
	if distance > knee {
		return knee * (1 + math.Log(distance/knee))
	}
	return distance
}

// mahalanobis returns eᵀP⁻¹e and log |P| over the first values of two states, or NaN unless P
// is positive definite. It eliminates one value after another, and needs no allocation.
func (n *consistency) mahalanobis(x, y *State, size int) (distance, logDeterminant float64) {
	stride := len(y.Values)
	n.work = append(n.work[:0], y.Covariance[:size*stride]...)
	for i := range size {
		n.work = append(n.work, y.Values[i]-x.Values[i])
	}
	p, e := n.work[:size*stride], n.work[size*stride:]
	for i := range size {
		pivot := p[i*stride+i]
		if !(pivot > 1e-13*y.Covariance[i*stride+i] && pivot > 0) {
			return math.NaN(), math.NaN()
		}
		distance += e[i] * e[i] / pivot
		logDeterminant += math.Log(pivot)
		for j := i + 1; j < size; j++ {
			share := p[j*stride+i] / pivot
			e[j] -= share * e[i]
			for k := i + 1; k <= j; k++ {
				p[j*stride+k] -= share * p[k*stride+i]
			}
		}
	}
	return min(distance, largestError), logDeterminant
}
