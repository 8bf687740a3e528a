package tm

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"trajbench/model"
	"trajbench/tm/internal/lp"
)

// Limits on the memory that the pairs take.
const (
	mostPairs     = 2_000_000
	mostPairSteps = 20_000_000
)

// sweeper walks through time, and keeps the trajectories that span the step.
type sweeper struct {
	set           []model.Trajectory
	waiting, open []int32
}

func newSweeper(set []model.Trajectory) *sweeper {
	s := &sweeper{set: set}
	for i := range set {
		if set[i].States.Len() > 0 {
			s.waiting = append(s.waiting, int32(i))
		}
	}
	slices.SortStableFunc(s.waiting, func(a, b int32) int { return cmp.Compare(set[a].Start, set[b].Start) })
	return s
}

func (s *sweeper) advance(step int) {
	for ; len(s.waiting) > 0 && s.set[s.waiting[0]].Start <= step; s.waiting = s.waiting[1:] {
		s.open = append(s.open, s.waiting[0])
	}
	s.open = slices.DeleteFunc(s.open, func(i int32) bool { return s.set[i].End() < step })
}

// next returns the first step after the given one that some trajectory spans.
func (s *sweeper) next(step int) int {
	switch {
	case len(s.open) > 0:
		return step + 1
	case len(s.waiting) > 0:
		return s.set[s.waiting[0]].Start
	}
	return math.MaxInt
}

// grid hashes one step's positions into squares of side 2c, by their first and
// last coordinates, so that all within c of a point are in four squares.
type grid struct {
	side        float64
	heads, next []int32 // chains of indices plus 1
}

func (g *grid) reset(n int, c float64) {
	g.side, g.heads, g.next = 2*c, resize(g.heads, 2<<bits.Len(uint(n))), resize(g.next, n)
	clear(g.heads)
}

func (g *grid) square(v float64) int64 {
	const farthest = 1e15
	v /= g.side
	if math.Abs(v) > farthest {
		v = math.Copysign(farthest, v)
	}
	return int64(math.Floor(v))
}

func (g *grid) bucket(x, y int64) int {
	return int((uint64(x)*0x9e3779b97f4a7c15+uint64(y)*0xc2b2ae3d27d4eb4f)>>32) & (len(g.heads) - 1)
}

func (g *grid) add(i int, x, y float64) {
	head := &g.heads[g.bucket(g.square(x), g.square(y))]
	g.next[i], *head = *head, int32(i+1)
}

// near appends every index that may be within c of a point, once.
func (g *grid) near(dst []int32, x, y float64) []int32 {
	var seen [9]int
	n, c := 0, g.side/2*(1+1e-9)
	right, bottom, top := g.square(x+c), g.square(y-c), g.square(y+c)
	for i := g.square(x - c); i <= right; i++ {
		for j := bottom; j <= top && n < len(seen); j++ {
			if b := g.bucket(i, j); !slices.Contains(seen[:n], b) {
				seen[n], n = b, n+1
				for at := g.heads[b]; at > 0; at = g.next[at-1] {
					dst = append(dst, at-1)
				}
			}
		}
	}
	return dst
}

// findPairs lists the pairs that come within the cut-off, by truth and then
// estimate, in time that follows the states and the pairs.
func (s *matching) findPairs(xs, ys []model.Trajectory) error {
	truths, estimates := newSweeper(xs), newSweeper(ys)
	own := make([][]*lp.Pair, len(xs)) // in order of estimate
	var g grid
	var near []int32
	var pool []lp.Pair
	pairs, size := 0, 0
	for step := math.MinInt; ; {
		step = max(truths.next(step), estimates.next(step))
		if step == math.MaxInt {
			break
		}
		truths.advance(step)
		estimates.advance(step)
		s.budget.Earn(len(truths.open) + len(estimates.open))
		g.reset(len(estimates.open), s.c)
		for k, j := range estimates.open {
			if y := ys[j].States.At(step - ys[j].Start); !math.IsNaN(y[0]) {
				g.add(k, y[0], y[s.dim-1])
			}
		}
		for _, i := range truths.open {
			x := xs[i].States.At(step - xs[i].Start)[:s.dim]
			if math.IsNaN(x[0]) {
				continue
			}
			near = g.near(near[:0], x[0], x[s.dim-1])
			for _, k := range slices.Backward(near) {
				j := estimates.open[k]
				cost := s.cost(x, ys[j].States.At(step - ys[j].Start)[:s.dim])
				if !(cost < s.cutoff) {
					continue
				}
				at, found := slices.BinarySearchFunc(own[i], j, func(p *lp.Pair, j int32) int { return int(p.Estimate - j) })
				if !found {
					if len(pool) == 0 {
						pool = make([]lp.Pair, min(16+pairs, 4096))
					}
					pool[0] = lp.Pair{Truth: i, Estimate: j}
					own[i], pool, pairs = slices.Insert(own[i], at, &pool[0]), pool[1:], pairs+1
				}
				p := own[i][at]
				size -= len(p.Sums)
				p.Add(step, cost)
				size += len(p.Sums)
				if size > mostPairSteps || pairs > mostPairs {
					return ErrTooLarge
				}
			}
		}
	}
	s.pairs = slices.Concat(own...)
	return nil
}
