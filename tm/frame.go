package tm

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"trajbench/tm/internal/match"
)

// State is one target, or one track, at one step.
type State struct {
	Track      int        // It counts from 0, and is the same at every step.
	Values     []float64  // the position, then any velocity, then the rest
	Covariance []float64  // of the Values, row by row, or nil
	Size       [2]float64 // of a box, whose centre is the position
}

func (s *State) hasCovariance() bool { return len(s.Covariance) == len(s.Values)*len(s.Values) }

// positionTrace returns that of the position's covariance, or NaN if there is none.
func (s *State) positionTrace(axes int) (trace float64) {
	if !s.hasCovariance() {
		return math.NaN()
	}
	for i := range axes {
		trace += s.Covariance[i*len(s.Values)+i]
	}
	return trace
}

// Frame is the true and the estimated states of one step.
type Frame struct {
	Time, Interval  float64 // The interval is the time for which the step stands.
	Truth, Estimate []State
}

// Space says how two states are compared.
//
// The similarity of two points at the distance d is max(0, 1 − d/2C). That of two
// boxes is their intersection over their union.
type Space struct {
	C          float64
	Axes       int // of a position
	Boxes      bool
	Velocities bool // A velocity follows the position, in a state that is long enough.
}

// rounding lets a similarity that is just on a threshold pass it.
const rounding = 0x1p-52

func (s *Space) distance(a, b *State) float64 { return math.Sqrt(squares(a.Values[:s.Axes], b.Values)) }

func squares(a, b []float64) (sum float64) {
	for i, v := range a {
		sum += (v - b[i]) * (v - b[i])
	}
	return sum
}

func (s *Space) similarity(a, b *State) float64 {
	if !s.Boxes {
		return max(1-s.distance(a, b)/(2*s.C), 0)
	}
	common := 1.0
	for i := range 2 {
		side := (a.Size[i]+b.Size[i])/2 - math.Abs(a.Values[i]-b.Values[i])
		if side <= 0 {
			return 0
		}
		common *= min(side, a.Size[i], b.Size[i])
	}
	if common == 0 {
		return 0
	}
	return common / (a.Size[0]*a.Size[1] + b.Size[0]*b.Size[1] - common)
}

// pairer lists the pairs of a frame that are similar at all.
type pairer struct {
	sorted []located // one side's states, along x
	edges  []match.Edge
}

type located struct {
	x, y  float64
	index int32
}

func (a *located) precedes(b *located) bool { return a.x < b.x || a.x == b.x && a.index < b.index }

// sortStates orders them along x. It starts from the last frame's order, which is
// usually almost right, and so is mended by a few moves.
func (p *pairer) sortStates(states []State) {
	p.sorted = slices.DeleteFunc(p.sorted, func(l located) bool { return int(l.index) >= len(states) })
	for j := len(p.sorted); j < len(states); j++ {
		p.sorted = append(p.sorted, located{index: int32(j)})
	}
	sorted := p.sorted
	for k := range sorted {
		values := states[sorted[k].index].Values
		sorted[k].x, sorted[k].y = values[0], values[min(1, len(values)-1)]
	}
	moves := 4 * len(sorted) // A full sort is quicker than more moves would be.
	for k := 1; k < len(sorted) && moves >= 0; k++ {
		for at := k; at > 0 && sorted[at].precedes(&sorted[at-1]); at-- {
			sorted[at], sorted[at-1] = sorted[at-1], sorted[at]
			moves--
		}
	}
	if moves < 0 {
		slices.SortFunc(sorted, func(a, b located) int { return cmp.Or(cmp.Compare(a.x, b.x), int(a.index-b.index)) })
	}
}

// from returns the sorted states, from the first whose x is at least so large.
func (p *pairer) from(x float64) []located {
	return p.sorted[sort.Search(len(p.sorted), func(k int) bool { return p.sorted[k].x >= x }):]
}

// near calls visit with each truth in order, and each estimate that is within C of it, or could be similar to it.
func (p *pairer) near(s *Space, f *Frame, visit func(i, j int32)) {
	p.sortStates(f.Estimate)
	var largest [2]float64
	for j := range f.Estimate {
		size := &f.Estimate[j].Size
		largest = [2]float64{max(largest[0], size[0]), max(largest[1], size[1])}
	}
	for i := range f.Truth {
		truth := &f.Truth[i]
		x, y := truth.Values[0], truth.Values[min(1, len(truth.Values)-1)]
		reachX, reachY := 2*s.C, 2*s.C
		if s.Boxes {
			reachX = max(s.C, (truth.Size[0]+largest[0])/2)
			reachY = max(s.C, (truth.Size[1]+largest[1])/2)
		} else if s.Axes < 2 {
			reachY = math.Inf(1)
		}
		for _, other := range p.from(x - reachX) {
			if other.x > x+reachX {
				break
			}
			if !(math.Abs(other.y-y) > reachY) {
				visit(int32(i), other.index)
			}
		}
	}
}

// pairs returns them by truth, with the similarity as the weight.
func (p *pairer) pairs(s *Space, f *Frame) []match.Edge {
	p.edges = p.edges[:0]
	p.near(s, f, func(i, j int32) {
		if similarity := s.similarity(&f.Truth[i], &f.Estimate[j]); similarity > 0 {
			p.edges = append(p.edges, match.Edge{Row: i, Column: j, Weight: similarity})
		}
	})
	return p.edges
}

// entry returns a track's place in a list, which grows to hold it.
func entry[T any](list *[]T, track int) *T {
	if more := track + 1 - len(*list); more > 0 {
		*list = append(*list, make([]T, more)...)
	}
	return &(*list)[track]
}

// ratio is NaN if there is nothing to divide by.
func ratio(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}
