package kalman

import "trajbench/filters/internal/vec"

// Absorb groups children, given heaviest first, as in the paper's Table I:
// each joins the heaviest leader within the squared Mahalanobis distance limit,
// or else becomes a leader. It writes each child's leader into dst. Distance is
// measured with the child's covariance if own is set, or else the leader's.
func (b *Bank) Absorb(dst []int32, children []Child, limit float64, own bool) []int32 {
	const (
		batch  = 128      // bounds the matches in memory
		margin = 1 + 1e-9 // keeps rounding from making the coarse test the stricter
	)
	dst = vec.Resize(dst, len(children))
	b.finder.reserve(len(children), len(children))
	b.kernel.stage(b.finder.circles, children, b.scan)
	circles, xs, ys := b.finder.circles[:len(dst)], b.finder.xs[:len(dst)], b.finder.ys[:len(dst)]
	for i := range dst {
		c := &circles[i]
		xs[i], ys[i], c.Size = c.X, c.Y, c.Size*limit*margin
		dst[i] = int32(i)
	}
	b.finder.prepare()
	which := vec.Later
	if own {
		which = vec.Earlier
	}
	for from := 0; from < len(children); from += batch {
		for _, m := range b.kernel.near(b.finder.find(from, min(from+batch, len(children)), which), limit) {
			leader, child := min(m.Circle, m.Point), max(m.Circle, m.Point)
			if dst[leader] == leader {
				dst[child] = min(dst[child], leader)
			}
		}
	}
	return dst
}
