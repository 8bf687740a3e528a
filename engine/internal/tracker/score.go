package tracker

import (
	"context"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/world"
)

// Scoring says how one run of a filter is scored.
type Scoring struct {
	Plan  *measure.Plan
	Scene *measure.Scene
	From  int // If it is not 0, even a measure of the whole run leaves out the steps before this one.
}

// Score runs a filter over a run's scans, and returns the plan's ranking measure.
func Score(ctx context.Context, setup *world.Setup, index int, run *simulate.Run, how Scoring) (float64, error) {
	scorer, err := measure.NewScorer(how.Plan, how.Scene)
	if err == nil {
		err = scorer.Start(run.Truth)
	}
	if err != nil {
		return 0, err
	}
	err = Follow(ctx, setup, index, run, Want{Covariances: how.Plan.Covariances()}, func(p *Progress) error {
		if p.Step == how.From {
			scorer.Forget()
		}
		return scorer.Step(p.Estimate)
	})
	scorer.Finish()
	return how.Plan.Value(how.Plan.RankBy, scorer), err
}
