package kalman

import (
	"math"

	"trajbench/filters/internal/vec"
)

// spot is a child's first state component and its variance. Two children
// further apart than √(limit·variance) in that component alone are not near.
type spot struct{ x, variance float64 }

// leaderIndex lists the leaders found so far by cell of the first component.
type leaderIndex struct{ head, next []int32 }

// Absorb groups children, given heaviest first, as in the paper's Table I:
// each joins the heaviest leader within the squared Mahalanobis distance limit,
// or else becomes a leader. It writes each child's leader into dst. Distance is
// measured with the child's covariance if own is set, or else the leader's.
func (b *Bank) Absorb(dst []int32, children []Child, limit float64, own bool) []int32 {
	dst = vec.Resize(dst, len(children))
	if len(children) == 0 {
		return dst
	}
	b.spots = vec.Resize(b.spots, len(children))
	spots := b.spots
	b.kernel.stage(spots, children, b.scan)

	low, high := spots[0].x, spots[0].x
	for _, s := range spots {
		low, high = min(low, s.x), max(high, s.x)
	}
	cells := newAxis(low, high, len(spots))
	b.leaders.head, b.leaders.next = vec.Resize(b.leaders.head, len(spots)), vec.Resize(b.leaders.next, len(spots))
	head, next := b.leaders.head, b.leaders.next
	for i := range head {
		head[i] = none
	}
	widest := 0.0 // the largest variance of any leader
	for i, s := range spots {
		variance := widest
		if own {
			variance = s.variance
		}
		reach := math.Sqrt(limit * variance)
		leader := i
		for _, j := range head[cells.cell(s.x-reach) : cells.cell(s.x+reach)+1] {
			for ; j != none; j = next[j] {
				if int(j) > leader || math.Abs(spots[j].x-s.x) > reach {
					continue
				}
				if own && b.kernel.near(i, int(j), limit) || !own && b.kernel.near(int(j), i, limit) {
					leader = int(j)
				}
			}
		}
		dst[i] = int32(leader)
		if leader == i {
			c := cells.cell(s.x)
			next[i], head[c] = head[c], int32(i)
			widest = max(widest, s.variance)
		}
	}
	return dst
}
