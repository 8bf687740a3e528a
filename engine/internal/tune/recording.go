package tune

import (
	"context"
	"math"

	"golang.org/x/sync/errgroup"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/stats"
	"trajbench/engine/internal/tracker"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// Recording is a file of scans, with the truth at its steps.
type Recording struct {
	Scans *datafile.Table
	Truth []model.Trajectory
}

// recordingsOf returns those on which a trial is scored. The last is kept from the search. If
// there is only one, the search has the first two thirds of its steps, and the rest is kept.
func (t *Tuner) recordingsOf(one *trial) []*Recording {
	last := len(t.Recordings) - 1
	if one.searching {
		return t.Recordings[:max(last, 1)]
	}
	return t.Recordings[last:]
}

// HeldOut says what the search did not see.
func (t *Tuner) HeldOut() string {
	switch len(t.Recordings) {
	case 0:
		return "scans that the search did not see"
	case 1:
		return "the last third of " + t.Recordings[0].Scans.Path + ", which the search did not see"
	}
	return t.Recordings[len(t.Recordings)-1].Scans.Path + ", which the search did not see"
}

// Prepare returns a recording as a run of one filter, with the setup that fits it.
func (r *Recording) Prepare(one *world.Setup, filter int, warn input.Warn) (*world.Setup, *simulate.Run, error) {
	setup, err := world.ForScans(one.Config, filter, r.Scans)
	if err != nil {
		return nil, nil, err
	}
	run, err := simulate.Recorded(setup, r.Scans, warn)
	if err == nil {
		run.Truth = r.Truth
	}
	return setup, run, err
}

func (s *searcher) score(ctx context.Context, one *trial) error {
	if one.scores != nil {
		return nil
	}
	setup, err := one.Setup(0)
	if err != nil {
		return err
	}
	recordings := s.recordingsOf(one)
	one.scores = make([]float64, len(recordings))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(s.workers)
	for i, r := range recordings {
		group.Go(func() error {
			fitted, run, err := r.Prepare(setup, one.filter, input.Quiet)
			if err != nil {
				return err
			}
			first, last := 1, len(run.Steps)
			if split := 2 * last / 3; len(s.Recordings) == 1 && one.searching {
				last = split
			} else if len(s.Recordings) == 1 {
				first = split + 1
			}
			one.scores[i], err = scoreSteps(ctx, fitted, one.filter, run, measure.Steps{First: first, Last: last})
			return err
		})
	}
	return group.Wait()
}

// scoreSteps runs a filter over a recording, and returns the ranking measure over some of its steps.
func scoreSteps(ctx context.Context, setup *world.Setup, filter int, run *simulate.Run, steps measure.Steps) (float64, error) {
	plan := setup.Plan().Ranking()
	plan.Steps = steps
	scorer, err := measure.NewScorer(plan, setup.Scene(filter))
	if err == nil {
		err = scorer.Start(run.Truth)
	}
	if err != nil {
		return 0, err
	}
	part := *run
	part.Steps = run.Steps[:steps.Last]
	err = tracker.Follow(ctx, setup, filter, &part, tracker.Want{Covariances: plan.Covariances()}, func(p *tracker.Progress) error {
		if p.Step == steps.First {
			scorer.Forget()
		}
		return scorer.Step(p.Estimate)
	})
	scorer.Finish()
	return plan.Value(plan.RankBy, scorer), err
}

// compareOnRecordings gives no intervals, since a few recordings say little of their spread.
func (s *searcher) compareOnRecordings(ctx context.Context, a, b *trial) (d duel, err error) {
	for i, one := range []*trial{a, b} {
		if err := s.score(ctx, one); err != nil {
			return d, err
		}
		for _, v := range one.scores {
			d.values[i] += v / float64(len(one.scores))
		}
		d.losses[i] = lossOf(one.First.Plan().RankBy, d.values[i])
	}
	d.difference = stats.Interval{Value: d.values[1] - d.values[0], Low: math.NaN(), High: math.NaN()}
	d.excess = stats.Interval{Value: d.losses[1] - d.losses[0], Low: math.NaN(), High: math.NaN()}
	return d, nil
}
