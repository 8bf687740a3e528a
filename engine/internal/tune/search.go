// Package tune searches each filter's declared ranges for its least error.
// docs/tuning.md gives the method.
package tune

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/samplemv"

	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/tree"
)

// Candidate is one choice of a filter's settings.
type Candidate struct {
	Settings []experiment.Setting // one for each range, or none for the default
	Runs     int
	// Value is of the ranking measure, on the tuning scans. With few runs it is the best candidate's, plus their paired difference.
	Value float64
	loss  float64

	at    []float64 // in the unit cube
	trial *trial
}

// Search is one filter's.
type Search struct {
	Filter     int
	Ranges     []schema.Range
	Candidates []Candidate // the default is first
	Best       int

	// On the experiment's own scans, which the search did not see.
	Default, Tuned float64
	Difference     stats.Interval
	Runs           int
}

// Edges lists the keys whose best value is at an end of its range.
func (s *Search) Edges() (keys []string) {
	const near = 0.03
	for i, u := range s.Candidates[s.Best].at {
		if r := &s.Ranges[i]; r.Choices == nil && (u <= near || u >= 1-near || r.At(u) == r.At(0) || r.At(u) == r.At(1)) {
			keys = append(keys, r.Key)
		}
	}
	return keys
}

// searcher runs one Search.
type searcher struct {
	*Tuner
	*Search
	workers int
	err     error
}

func (s *Search) settings(at []float64) (settings []experiment.Setting) {
	for i, u := range at {
		settings = append(settings, experiment.Setting{Filter: s.Filter, Key: s.Ranges[i].Key, Value: s.Ranges[i].At(u)})
	}
	return settings
}

func (s *searcher) spent() bool { return len(s.Candidates) > s.Budget || s.err != nil }

// explore spreads half of the budget over the ranges, and gives the rest to
// Nelder and Mead's method from the best. If that settles, it spreads the rest.
func (s *searcher) explore(ctx context.Context) error {
	n := len(s.Ranges)
	s.try(ctx, nil)
	points := mat.NewDense(20*s.Budget, n, nil)
	samplemv.Halton{Kind: samplemv.Owen, Q: distmv.NewUnitUniform(n, nil), Src: rand.NewPCG(1, 1)}.Sample(points)
	next := 0
	spread := func(until int) {
		for ; len(s.Candidates) <= until && s.err == nil && next < 20*s.Budget; next++ {
			s.try(ctx, points.RawRowView(next))
		}
	}
	s.warmUp(ctx, points, (s.Budget+1)/2)
	if spread((s.Budget + 1) / 2); !s.spent() {
		start := slices.MinFunc(s.Candidates[1:], func(a, b Candidate) int { return cmp.Compare(a.loss, b.loss) }).at
		_, _ = optimize.Minimize(optimize.Problem{ // it ends by the budget, and its result is among the candidates
			Func: func(x []float64) float64 { return s.try(ctx, x) },
			Status: func() (optimize.Status, error) {
				if s.spent() {
					return optimize.FunctionEvaluationLimit, nil
				}
				return optimize.NotTerminated, nil
			},
		}, start, &optimize.Settings{FuncEvaluations: 5 * s.Budget}, &optimize.NelderMead{SimplexSize: 0.15})
	}
	spread(s.Budget)
	return s.err
}

// warmUp stores the first runs of some points side by side, as one alone cannot
// use many workers. An error comes up again when the point is tried.
func (s *searcher) warmUp(ctx context.Context, points *mat.Dense, count int) {
	var group errgroup.Group
	group.SetLimit(s.workers)
	for i := 0; s.workers > firstBlocks && s.Recordings == nil && s.err == nil && i < count; i++ {
		group.Go(func() error {
			one, err := s.newTrial(s.Filter, s.settings(points.RawRowView(i)), true)
			if err != nil {
				return err
			}
			return one.compute(ctx, s.Store, stages[0], 1)
		})
	}
	_ = group.Wait()
}

// try scores a point, which is first moved into the cube. A repeat costs nothing.
func (s *searcher) try(ctx context.Context, x []float64) float64 {
	c, outside := Candidate{at: slices.Clone(x)}, 0.0
	for i, u := range x {
		c.at[i] = min(max(u, 0), 1)
		outside += math.Abs(u - c.at[i])
	}
	c.Settings = s.settings(c.at)
	known := slices.IndexFunc(s.Candidates, func(o Candidate) bool { return fmt.Sprint(o.Settings) == fmt.Sprint(c.Settings) })
	if known >= 0 {
		return s.Candidates[known].penalised(outside)
	}
	if s.spent() {
		return math.MaxFloat64
	}
	if s.err = s.race(ctx, &c); s.err != nil {
		s.err = blame(s.err, c.Settings)
		return math.MaxFloat64
	}
	s.Candidates = append(s.Candidates, c)
	s.Done.Add(1)
	return c.penalised(outside)
}

// penalised returns the loss at a point that is so far outside the cube.
func (c *Candidate) penalised(outside float64) float64 { return c.loss + math.Abs(c.loss)*outside }

// race adds runs for as long as the candidate may be better than the best so far.
func (s *searcher) race(ctx context.Context, c *Candidate) (err error) {
	if c.trial, err = s.newTrial(s.Filter, c.Settings, true); err != nil {
		return err
	}
	most, best := min(c.trial.most, stages[len(stages)-1]), c
	if len(s.Candidates) > 0 {
		best = &s.Candidates[s.Best]
	}
	for _, runs := range stages {
		c.Runs = min(runs, most)
		duel, err := s.compare(ctx, best.trial, c.trial, c.Runs)
		switch {
		case err != nil:
			return err
		case c.Runs == most:
			c.Value, c.loss = duel.values[1], duel.losses[1]
			if duel.losses[1] < duel.losses[0] {
				s.Best = len(s.Candidates)
			}
			return nil
		case duel.excess.Low > 0:
			c.Value, c.loss = best.Value+duel.difference.Value, best.loss+duel.excess.Value
			return nil
		}
	}
	return nil
}

// blame adds to an error the settings that were being tried.
func blame(err error, settings []experiment.Setting) error {
	for _, s := range settings {
		err = fmt.Errorf("%w\n  with tune's %s = %s", err, s.Key, tree.Format(s.Value))
	}
	return err
}
