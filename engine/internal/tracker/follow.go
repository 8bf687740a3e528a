package tracker

import (
	"context"
	"fmt"

	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// Progress is what a filter has after a step.
type Progress struct {
	Step     int
	Estimate []model.Trajectory
	Extras
}

// Follow runs a filter over a run's scans, and shows each step's estimate.
func Follow(ctx context.Context, setup *world.Setup, index int, run *simulate.Run, want Want, show func(*Progress) error) error {
	var factory Factory
	defer factory.Close()
	entry := &setup.Filters[index]
	filter, err := factory.New(ctx, setup, index)
	if err == nil {
		err = filter.Start(run)
	}
	step := 0
	for err == nil && step < len(run.Steps) && ctx.Err() == nil {
		step++
		var estimate []model.Trajectory
		if err = filter.Update(&run.Steps[step-1]); err == nil {
			estimate, err = filter.Estimate(entry.L, want)
		}
		if err == nil {
			err = show(&Progress{step, estimate, filter.Extras()})
		}
	}
	if ctx.Err() != nil || err == nil {
		return ctx.Err()
	}
	return fmt.Errorf("filter %q, run %d, step %d: %w", entry.Name, run.Index, max(step, 1), err)
}
