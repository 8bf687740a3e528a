package tune

import (
	"cmp"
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
	Scans  *datafile.Table
	Truth  []model.Trajectory
	Moving []model.Trajectory // the truth with its velocities, if the file has them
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
		third := "the last third of "
		if t.Experiment.First.Metric.Steps != nil {
			third += "those steps of "
		}
		return third + t.Recordings[0].Scans.Path + ", which the search did not see"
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
			one.scores[i], err = r.score(ctx, fitted, one.filter, run, s.shareOf(one, r.Counted(fitted)))
			return err
		})
	}
	return group.Wait()
}

// Counted returns the steps of the recording that metric.steps leaves. They end with its scans, even if the scenario goes on.
func (r *Recording) Counted(setup *world.Setup) measure.Steps {
	last, _ := r.Scans.LastStep(datafile.MaxSteps) // Prepare has checked it.
	steps := cmp.Or(setup.Plan().Steps, measure.Steps{First: 1, Last: last})
	steps.Last = min(steps.Last, last)
	return steps
}

// share is the steps of a recording on which a trial is scored.
type share struct {
	measure.Steps
	heldOut bool // The steps before these were the search's, so not even a measure of the whole run may count them.
}

func (t *Tuner) shareOf(one *trial, steps measure.Steps) share {
	split := steps.First - 1 + 2*(steps.Last-steps.First+1)/3
	switch {
	case len(t.Recordings) > 1:
	case one.searching:
		steps.Last = split
	default:
		steps.First = split + 1
	}
	return share{steps, len(t.Recordings) == 1 && !one.searching}
}

// score runs a filter over the recording, and returns the ranking measure over some of its steps.
func (r *Recording) score(ctx context.Context, setup *world.Setup, filter int, run *simulate.Run, steps share) (float64, error) {
	how := tracker.Scoring{Plan: setup.Plan().Ranking(), Scene: setup.Scene(filter)}
	how.Plan.Steps = steps.Steps
	if steps.heldOut {
		how.From = steps.First
	}
	part := *run
	part.Steps = run.Steps[:steps.Last]
	space := &how.Scene.Space
	space.Velocities = space.Velocities && r.Moving != nil
	if space.Velocities {
		part.Truth = r.Moving
	}
	return tracker.Score(ctx, setup, filter, &part, how)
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
