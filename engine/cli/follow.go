package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/tracker"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// follow runs a filter over a run's scans, and shows each step's estimate, as the experiment would score it.
func follow(ctx context.Context, setup *world.Setup, index int, run *simulate.Run, want tracker.Want, show func(step int, estimate []model.Trajectory, extras tracker.Extras) error) error {
	var factory tracker.Factory
	defer factory.Close()
	entry := &setup.Filters[index]
	filter, err := factory.New(ctx, setup, index)
	if err == nil {
		err = filter.Start(run)
	}
	var keeper tracker.Keeper
	keeper.Reset()
	step := 0
	for err == nil && step < len(run.Steps) && ctx.Err() == nil {
		step++
		var estimate []model.Trajectory
		if err = filter.Update(&run.Steps[step-1]); err == nil {
			estimate, err = filter.Estimate(entry.L, want)
		}
		if entry.AllTrajectories && !entry.Declared().EstimatesEnded {
			estimate = keeper.Add(estimate)
		}
		if err == nil {
			err = show(step, estimate, filter.Extras())
		}
	}
	if ctx.Err() != nil || err == nil {
		return ctx.Err()
	}
	return fmt.Errorf("filter %q, run %d, step %d: %w", entry.Name, run.Index, max(step, 1), err)
}

// trajectories writes each step if the format asks, and returns every trajectory once.
func (t *follower) trajectories(ctx context.Context, out io.Writer, setup *world.Setup, index int, run *simulate.Run) (found []model.Trajectory, err error) {
	entry, lines := &setup.Filters[index], t.format == "jsonl"
	if !lines {
		entry.AllTrajectories = entry.Declared().EstimatesEnded
	}
	var archive tracker.Archive
	var labelled tracker.Keeper
	labelled.Reset()
	own := true // the filter says which trajectories are one
	err = follow(ctx, setup, index, run, tracker.Want{Histories: lines, Covariances: t.covariance}, func(step int, estimate []model.Trajectory, extras tracker.Extras) error {
		found = estimate
		if !entry.AllTrajectories {
			own = own && !slices.ContainsFunc(estimate, func(t model.Trajectory) bool { return t.Label == 0 })
			found = nil
			if own {
				found = labelled.Add(estimate)
			} else {
				archive.Add(estimate)
			}
		}
		if lines {
			return json.NewEncoder(out).Encode(t.line(setup, step, estimate, extras))
		}
		if t.covariance {
			t.covariances.add(step, estimate)
		}
		return nil
	})
	if !own {
		found = append(labelled.Add(nil), archive.Trajectories()...)
	}
	slices.SortStableFunc(found, func(a, b model.Trajectory) int { return a.Start - b.Start })
	return found, err
}

func (t *follower) line(setup *world.Setup, step int, estimate []model.Trajectory, extras tracker.Extras) *datafile.Line {
	line := datafile.NewLine(step, estimate, t.covariance)
	if setup.Scenario.IsUneven() {
		line.Time = new(setup.Scenario.Time(step))
	}
	if rates := extras.ClutterRates; len(rates) > 0 && !math.IsNaN(rates[0]) {
		line.ClutterRate = &rates[0]
	}
	if len(extras.ClutterRates) > 1 {
		line.ClutterRates = extras.ClutterRates
	}
	if !math.IsNaN(extras.ExpectedCount) {
		line.ExpectedCount = &extras.ExpectedCount
	}
	return line
}
