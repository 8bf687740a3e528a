package pool

import (
	"context"
	"fmt"
	"math"
	"slices"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/tracker"
	"trajbench/engine/internal/tracks"
	"trajbench/engine/internal/world"
	"trajbench/tm"
)

// Score runs a filter over a recorded run, and returns the ranking measure over some of its steps. It stores nothing.
func Score(ctx context.Context, setup *world.Setup, filter int, run *simulate.Run, first, last int) (float64, error) {
	plan := setup.Plan().Ranking()
	scorers, frames := measure.NewScorers(plan.Sources(), setup.Scene(filter)), newFramer(setup)
	metric, err := tm.NewRunning(setup.Metric)
	if err == nil {
		err = metric.Reset(run.Truth)
	}
	if err != nil {
		return 0, err
	}
	scorers.Start()
	frames.start(run.Truth)
	m, sum := plan.RankBy, 0.0
	var register tracks.Register
	var keeper tracks.Keeper
	part := *run
	part.Steps = run.Steps[:last]
	err = tracker.Follow(ctx, setup, filter, &part, tracker.Want{Covariances: m.Covariances}, func(s *tracker.Progress) (err error) {
		now := measure.Step{Number: s.Step, Frame: frames.at(s.Step, s.Estimate), Metric: metric}
		if setup.Metric.All && !setup.Filters[filter].Traits.EstimatesEnded {
			s.Estimate, _ = keeper.Add(s.Estimate, register.Add(s.Estimate))
		}
		if now.Result, err = metric.Step(s.Estimate); err != nil || s.Step < first {
			return err
		}
		if err := scorers.Step(&now); err != nil {
			return fmt.Errorf("scoring it: %w", err)
		}
		if m.Squares != "" {
			sum += math.Sqrt(scorers.Row[slices.Index(scorers.Series, m.Squares)])
		}
		return nil
	})
	if m.Squares != "" {
		return sum / float64(last-first+1), err
	}
	scorers.Finish()
	return m.Formula(scorers.Sums), err
}
