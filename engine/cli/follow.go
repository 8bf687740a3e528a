package cli

import (
	"context"
	"encoding/json"
	"io"
	"math"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/tracker"
	"trajbench/engine/internal/tracks"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// follow runs the filter, writes each step if the format asks, and collects its trajectories.
func (t *follower) follow(ctx context.Context, out io.Writer, setup *world.Setup, index int, run *simulate.Run) (*tracks.Collection, error) {
	entry, lines := &setup.Filters[index], t.format == "jsonl"
	if !lines {
		entry.AllTrajectories = entry.Traits.EstimatesEnded
	}
	keepEnded := entry.AllTrajectories && !entry.Traits.EstimatesEnded
	found := &tracks.Collection{Whole: entry.AllTrajectories && !keepEnded, Covariances: t.covariance && !lines}
	var keeper tracks.Keeper
	want := tracker.Want{Histories: lines, Covariances: t.covariance}
	return found, tracker.Follow(ctx, setup, index, run, want, func(p *tracker.Progress) error {
		estimate := p.Estimate
		ids := found.Add(estimate)
		if keepEnded {
			estimate, _ = keeper.Add(estimate, ids)
		}
		if !lines {
			return nil
		}
		return json.NewEncoder(out).Encode(t.line(setup, p.Step, estimate, p.Extras))
	})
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
