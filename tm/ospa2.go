package tm

import (
	"math"
	"slices"
	"sort"

	"trajbench/model"
	"trajbench/tm/internal/lp"
)

// OSPA2 returns OSPA(2) over all steps (Beard, Vo and Vo, IEEE TSP 68, 2020):
// the OSPA distance between the sets of tracks, where the distance between two
// tracks is the P-th power mean, over the steps at which either exists, of their
// distance cut off at C. A step at which only one exists counts as C.
func (m *Metric) OSPA2(truth, estimate []model.Trajectory) (float64, error) {
	s, err := m.match(truth, estimate)
	if err != nil {
		return 0, err
	}
	w := window{math.MinInt / 2, math.MaxInt / 2}
	var lives [2][]life
	var counts [2]int
	for side, set := range [2][]model.Trajectory{truth, estimate} {
		lives[side] = make([]life, len(set))
		for i := range set {
			lives[side][i].follow(&set[i], 0)
			counts[side] += min(lives[side][i].states(w), 1)
		}
	}
	var n instant
	n.begin(len(s.pairs))
	for _, p := range s.pairs {
		x, y := &lives[0][p.Truth], &lives[1][p.Estimate]
		n.addTracks(s, p, w, w.either(x, y, new(sharedHoles)))
	}
	return n.ospa2(s, max(counts[0], counts[1]), len(truth), len(estimate))
}

// OSPA2 returns OSPA(2) over the last so many steps, up to the latest. Its time does not grow with their number.
func (r *Running) OSPA2(window int) (float64, error) {
	w := lastSteps(window, r.step)
	truths, estimates := 0, 0
	for _, a := range r.alive {
		truths += min(r.truth[a.id].life.states(w), 1)
	}
	r.instant.begin(len(r.pairs))
	for j := range r.current {
		c := r.cacheAt(j)
		estimates += min(c.life.states(w), 1)
		for i := range c.pairs {
			p := &c.pairs[i]
			x := &r.truth[p.Truth].life
			r.instant.addTracks(&r.matching, p, w, w.either(x, &c.life, c.holesSharedWith(p.Truth, x)))
		}
	}
	return r.instant.ospa2(&r.matching, max(truths, estimates), len(r.truth), len(r.current))
}

func present(t *model.Trajectory, step int) bool {
	return step >= t.Start && step <= t.End() && !math.IsNaN(t.States.At(step - t.Start)[0])
}

// window is the steps from first to last.
type window struct{ first, last int }

func lastSteps(count, latest int) window { return window{latest - count + 1, latest} }

func (w window) within(other window) window {
	return window{max(w.first, other.first), min(w.last, other.last)}
}

// count returns how many of some ascending steps are in the window.
func (w window) count(steps []int) int {
	return max(sort.SearchInts(steps, w.last+1)-sort.SearchInts(steps, w.first), 0)
}

func (w window) length() int { return max(w.last-w.first+1, 0) }

// either counts the steps at which at least one of two trajectories has a state.
func (w window) either(x, y *life, shared *sharedHoles) int {
	overlap := w.within(x.window).within(y.window)
	shared.extend(x, y)
	together := overlap.length() - overlap.count(x.holes) - overlap.count(y.holes) + overlap.count(shared.steps)
	return x.states(w) + y.states(w) - together
}

// life is the steps at which a trajectory has a state, in a form that counts them without a pass over it.
type life struct {
	window
	holes []int // ascending steps
}

// follow reads a trajectory whose first so many states are as they were.
func (l *life) follow(t *model.Trajectory, settled int) {
	l.window = window{t.Start, t.End()}
	if settled == 0 {
		l.holes = l.holes[:0]
	}
	l.holes = stepsBefore(l.holes, t.Start+settled)
	for k := settled * t.States.Dim; k < len(t.States.Data); k += t.States.Dim {
		if math.IsNaN(t.States.Data[k]) {
			l.holes = append(l.holes, t.Start+k/t.States.Dim)
		}
	}
}

func (l *life) states(w window) int { return w.within(l.window).length() - w.count(l.holes) }

func stepsBefore(steps []int, end int) []int { return steps[:sort.SearchInts(steps, end)] }

// sharedHoles is the steps at which both a truth and an estimate have a hole.
type sharedHoles struct {
	steps []int
	read  int // So many of the estimate's holes have been looked up.
}

func (s *sharedHoles) extend(truth, estimate *life) {
	if len(truth.holes) == 0 {
		return
	}
	for _, step := range estimate.holes[s.read:] {
		if _, found := slices.BinarySearch(truth.holes, step); found {
			s.steps = append(s.steps, step)
		}
	}
	s.read = len(estimate.holes)
}

// holesSharedWith returns the record for one truth, which outlasts their pair.
func (c *cache) holesSharedWith(id int32, truth *life) *sharedHoles {
	if len(truth.holes) == 0 {
		return &c.noHoles
	}
	if c.shared == nil {
		c.shared = map[int32]*sharedHoles{}
	}
	if c.shared[id] == nil {
		c.shared[id] = &sharedHoles{}
	}
	return c.shared[id]
}

// followHoles reads those of an estimate whose first so many states are as they were.
func (c *cache) followHoles(y *model.Trajectory, settled int) {
	c.life.follow(y, settled)
	if len(c.shared) == 0 {
		return
	}
	if settled == 0 {
		clear(c.shared)
	}
	from := y.Start + settled
	for _, s := range c.shared {
		s.steps = stepsBefore(s.steps, from)
		s.read = min(s.read, sort.SearchInts(c.life.holes, from))
	}
}

// addTracks lists a pair of tracks that come within the cut-off in a window, where either exists at so many steps.
func (n *instant) addTracks(s *matching, p *lp.Pair, w window, either int) {
	if a, b := p.Before(w.first), p.Before(w.last+1); b.Count > a.Count {
		apart := float64(either) - (b.Count - a.Count)
		n.add(p, (b.Cost-a.Cost+apart*s.cutoff)/float64(either))
	}
}

// ospa2 assigns the listed tracks, given the size of the larger set and bounds on the indices.
func (n *instant) ospa2(s *matching, larger, truths, estimates int) (float64, error) {
	matched, err := n.solve(s, truths, estimates)
	unmatched := max(float64(larger)-matched.Count, 0)
	return s.root((matched.Cost + s.cutoff*unmatched) / float64(max(larger, 1))), err
}
