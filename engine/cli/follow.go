package cli

import (
	"context"
	"fmt"
	"io"
	"slices"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/tracker"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// follow runs a filter over a run's scans, and shows each step's estimate, as the experiment would score it.
func follow(ctx context.Context, setup *world.Setup, index int, run *simulate.Run, histories bool, show func(step int, estimate []model.Trajectory, extras tracker.Extras) error) error {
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
	for err == nil && step < len(run.Scans) && ctx.Err() == nil {
		step++
		var estimate []model.Trajectory
		if err = filter.Update(run.Scans[step-1]); err == nil {
			estimate, err = filter.Estimate(entry.L, histories)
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
	err = follow(ctx, setup, index, run, lines, func(step int, estimate []model.Trajectory, extras tracker.Extras) error {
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
			return datafile.WriteEstimate(out, step, estimate, extras.ClutterRate, extras.ExpectedCount)
		}
		return nil
	})
	if !own {
		found = append(labelled.Add(nil), archive.Trajectories()...)
	}
	slices.SortStableFunc(found, func(a, b model.Trajectory) int { return a.Start - b.Start })
	return found, err
}
