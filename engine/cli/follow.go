package cli

import (
	"context"
	"encoding/json"
	"io"
	"math"
	"slices"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/tracker"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// trajectories writes each step if the format asks, and returns every trajectory once.
func (t *follower) trajectories(ctx context.Context, out io.Writer, setup *world.Setup, index int, run *simulate.Run) (found []model.Trajectory, err error) {
	entry, lines := &setup.Filters[index], t.format == "jsonl"
	if !lines {
		entry.AllTrajectories = entry.Traits.EstimatesEnded
	}
	var archive tracker.Archive
	var labelled tracker.Keeper
	labelled.Reset()
	own := true // the filter says which trajectories are one
	err = tracker.Follow(ctx, setup, index, run, tracker.Want{Histories: lines, Covariances: t.covariance}, func(p *tracker.Progress) error {
		step, estimate := p.Step, p.Estimate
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
			return json.NewEncoder(out).Encode(t.line(setup, step, estimate, p.Extras))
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
