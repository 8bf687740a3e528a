package tm

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"trajbench/model"
	"trajbench/tm/internal/lp"
	"trajbench/tm/internal/match"
)

// Running scores a filter step by step: at step k, the true trajectories alive
// at k against the estimate at k, both over steps 1…k. It gives what Distance
// would, but measures only the states that an estimate's ID and Settled say are
// new. It is not safe for concurrent use.
type Running struct {
	matching
	step     int
	truth    []runningTruth
	alive    []aliveTruth
	waiting  []int32 // truths that are yet to start, the next last
	moves    []move
	places   []int32 // by truth, that of its pair in the cache at hand. One that the pair does not confirm is stale.
	caches   []cache // by ID
	nameless []cache // for estimates with no ID
	instant  instant
	ids      []int              // of the estimate's caches, or 0 for a nameless one
	current  []model.Trajectory // the estimate's positions

	truthStates, estimateStates int // in the trajectories that count now
}

type runningTruth struct {
	model.Trajectory
	buffer  []float64
	life    life
	marks   []mark
	fastest float64 // the most that it travels in a step, or NaN if it has a hole
}

// cache is what has been measured of one estimated trajectory.
type cache struct {
	pairs  []lp.Pair
	buffer []float64
	length int
	used   int // the last step at which it was reported

	life    life
	shared  map[int32]*sharedHoles // by truth
	noHoles sharedHoles            // for any truth that has none
}

// NewRunning returns a Running for the metric. Call Reset before each run.
func NewRunning(m Metric) (*Running, error) {
	r := &Running{}
	return r, r.init(&m)
}

// Reset starts a run. The truth must not change until the next Reset.
func (r *Running) Reset(truth []model.Trajectory) (err error) {
	r.step, r.truth, r.alive, r.waiting = 0, resize(r.truth, len(truth)), r.alive[:0], r.waiting[:0]
	r.places, r.budget = resize(r.places, len(truth)), match.Budget{}
	for i := range r.caches {
		r.caches[i].length, r.caches[i].used = 0, 0
	}
	for i := range truth {
		t := &r.truth[i]
		t.Start, t.marks, t.fastest = truth[i].Start, t.marks[:0], 0
		if t.States, err = r.project(truth[i].States, 0, &t.buffer); err != nil {
			return err
		}
		t.life.follow(&t.Trajectory, 0)
		var m mark
		for k := 0; k < len(t.States.Data); k += t.States.Dim {
			if x, y := t.States.Data[k], t.States.Data[k+r.dim-1]; !math.IsNaN(x) {
				before := m.travelled
				m.moveTo(x, y)
				t.fastest = max(t.fastest, (m.travelled-before)*(1+1e-6))
			} else {
				t.fastest = math.NaN()
			}
			t.marks = append(t.marks, m)
		}
		if len(t.marks) > 0 {
			r.waiting = append(r.waiting, int32(i))
		}
	}
	slices.SortFunc(r.waiting, func(a, b int32) int { return cmp.Or(cmp.Compare(truth[b].Start, truth[a].Start), int(b-a)) })
	return nil
}

// Step scores the next step's estimate. It is Advance and then Distance.
func (r *Running) Step(estimate []model.Trajectory) (Result, error) {
	if err := r.Advance(estimate); err != nil {
		return Result{}, err
	}
	return r.Distance()
}

// Advance takes the next step's estimate, whose trajectories must end at that step, or with
// Metric.All by then. That is all that Instant and OSPA2 need, and it solves no linear program.
func (r *Running) Advance(estimate []model.Trajectory) error {
	r.step++
	r.truthStates, r.estimateStates = r.advanceTruth(), 0
	r.pairs = r.pairs[:0]
	r.current = resize(r.current, len(estimate))
	r.ids = resize(r.ids, len(estimate))
	pairSteps := 0
	for j := range estimate {
		c, err := r.measure(j, &estimate[j])
		if err != nil {
			return err
		}
		r.estimateStates += c.length - len(c.life.holes)
		for i := range c.pairs {
			c.pairs[i].Estimate = int32(j)
			r.pairs = append(r.pairs, &c.pairs[i])
			pairSteps += len(c.pairs[i].Sums)
		}
		if err := r.account(c, pairSteps); err != nil {
			return err
		}
	}
	return nil
}

// Distance returns the trajectory metric at the latest step.
func (r *Running) Distance() (Result, error) {
	problem := r.problem(r.pairs, len(r.truth), len(r.current))
	problem.Present = r.step
	matched, err := r.solver.Solve(problem)
	return r.result(matched, r.truthStates, r.estimateStates), err
}

// cacheFor returns the cache of estimate j, and how many of its states still hold.
func (r *Running) cacheFor(j int, e *model.Trajectory) (c *cache, settled int) {
	const mostIDs = 1 << 20
	if e.ID > 0 && e.ID < mostIDs {
		for len(r.caches) <= e.ID {
			r.caches = append(r.caches, cache{})
		}
		c = &r.caches[e.ID]
		if c.used < r.step {
			c.used, r.ids[j] = r.step, e.ID
			return c, max(min(e.Settled, c.length), 0)
		}
	}
	for len(r.nameless) <= j {
		r.nameless = append(r.nameless, cache{})
	}
	r.ids[j] = 0
	return &r.nameless[j], 0
}

// cacheAt returns the cache that estimate j has been given.
func (r *Running) cacheAt(j int) *cache {
	if id := r.ids[j]; id > 0 {
		return &r.caches[id]
	}
	return &r.nameless[j]
}

// measure brings the pairs of estimate j up to date.
func (r *Running) measure(j int, e *model.Trajectory) (*cache, error) {
	length := r.step - e.Start + 1
	if r.all {
		length = min(length, e.States.Len())
	}
	if length < 1 || length*e.States.Dim != len(e.States.Data) || e.States.Dim < 1 {
		return nil, fmt.Errorf("tm: at step %d an estimate runs from step %d to %d", r.step, e.Start, e.End())
	}
	c, settled := r.cacheFor(j, e)
	settled = min(settled, length, r.step-e.Start)
	y := &r.current[j]
	var err error
	if y.States, err = r.project(e.States, settled, &c.buffer); err != nil {
		return nil, err
	}
	y.Start, c.length = e.Start, length
	from := e.Start + settled
	if settled == 0 {
		c.pairs = c.pairs[:0]
	}
	c.followHoles(y, settled)
	for i := range c.pairs {
		c.pairs[i].Forget(from)
		r.places[c.pairs[i].Truth] = int32(i)
	}

	data, dim := y.States.Data, y.States.Dim
	var last mark
	for k := settled; k < length; k++ {
		if px, py := data[k*dim], data[k*dim+r.dim-1]; !math.IsNaN(px) {
			last.moveTo(px, py)
		}
	}
	if settled < length {
		r.meet(c, y, from, last)
	}

	kept := 0
	for i := range c.pairs {
		if t := &r.truth[c.pairs[i].Truth]; len(c.pairs[i].Sums) > 0 && (r.all || r.step < t.Start+len(t.marks)) {
			if kept != i {
				c.pairs[kept], c.pairs[i] = c.pairs[i], c.pairs[kept]
			}
			kept++
		}
	}
	c.pairs = c.pairs[:kept]
	return c, nil
}

func (r *Running) pairWith(c *cache, truth int32) *lp.Pair {
	if at := int(r.places[truth]); at < len(c.pairs) && c.pairs[at].Truth == truth {
		return &c.pairs[at]
	}
	r.places[truth] = int32(len(c.pairs))
	if len(c.pairs) == cap(c.pairs) {
		c.pairs = append(c.pairs, lp.Pair{})
	} else {
		c.pairs = c.pairs[:len(c.pairs)+1] // reuses the storage of a pair that was dropped
	}
	p := &c.pairs[len(c.pairs)-1]
	p.Truth, p.Sums = truth, p.Sums[:0]
	return p
}

// Instant compares the current positions at the latest step.
func (r *Running) Instant() (Instant, error) {
	truths, estimates := 0, 0
	for _, a := range r.alive {
		if present(&r.truth[a.id].Trajectory, r.step) {
			truths++
		}
	}
	for i := range r.current {
		if present(&r.current[i], r.step) {
			estimates++
		}
	}
	return r.instant.at(&r.matching, r.pairs, Instant{Step: r.step, Truths: truths, Estimates: estimates}, len(r.truth), len(r.current))
}
