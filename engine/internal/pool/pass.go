package pool

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"trajbench/engine/internal/cell"
	"trajbench/engine/internal/experiment"
	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/stopwatch"
	"trajbench/engine/internal/tracker"
)

// RunError is a failure in one run.
type RunError struct {
	Cell      cell.Cell
	Name      string
	Run, Step int
	Err       error
}

func (e *RunError) Error() string {
	return fmt.Sprintf("filter %q, run %d, step %d: %v", e.Name, e.Run, e.Step, e.Err)
}

func (e *RunError) Unwrap() error { return e.Err }

// pass is one tracker on one scenario, scored for each of several cells.
type pass struct {
	simulator *simulate.Simulator
	tracker   tracker.Tracker
	stopwatch *stopwatch.Stopwatch
	recorders []*recorder
	cost      cost
	extras    tracker.Extras // at the last step
	step      atomic.Int32   // that the current run has reached
}

func newPass(ctx context.Context, e *experiment.Experiment, cells []cell.Cell, factory *tracker.Factory) (*pass, error) {
	p := &pass{cost: cost{warn: e.WarnOnce}}
	for _, cell := range cells {
		setup, err := e.Setup(cell.Point)
		if err != nil {
			return nil, err
		}
		if p.simulator == nil {
			p.stopwatch = stopwatch.New(setup.Filters[cell.Filter].Traits.BuiltIn)
			if p.simulator, err = simulate.New(setup); err != nil {
				return nil, err
			}
			if p.tracker, err = factory.New(ctx, setup, cell.Filter); err != nil {
				return nil, fmt.Errorf("filter %q: %w", setup.Filters[cell.Filter].Name, err)
			}
		}
		r, err := newRecorder(setup, cell)
		if err != nil {
			return nil, err
		}
		p.recorders = append(p.recorders, r)
	}
	return p, nil
}

// run leaves one run's results in the recorders, ready to commit.
func (p *pass) run(ctx context.Context, index int) error {
	data := p.simulator.Run(index)
	step, err := p.follow(ctx, data)
	if err != nil && ctx.Err() == nil {
		first := p.recorders[0]
		return &RunError{first.cell, first.setup.Filters[first.cell.Filter].Name, index, step, err}
	}
	if err != nil {
		return ctx.Err()
	}
	return nil
}

// follow runs the tracker over the scans, and returns the step that it reached.
// Each cell is charged the whole update, and its own estimates. It is not charged the metric.
func (p *pass) follow(ctx context.Context, data *simulate.Run) (int, error) {
	for _, r := range p.recorders {
		if err := r.start(data); err != nil {
			return 1, err
		}
	}
	if err := p.tracker.Start(data); err != nil {
		return 1, err
	}
	p.stopwatch.Start()
	defer p.cost.endRun(p.recorders[0])
	for k := range data.Steps {
		if err := ctx.Err(); err != nil {
			return k + 1, err
		}
		p.step.Store(int32(k + 1))
		p.cost.note(p.stopwatch.Lap(), p.recorders[0])
		if err := p.tracker.Update(&data.Steps[k]); err != nil {
			return k + 1, err
		}
		p.extras = p.tracker.Extras()
		var update time.Duration
		for i, r := range p.recorders {
			if i > 0 {
				p.cost.note(p.stopwatch.Lap(), r)
			} else if len(p.recorders) > 1 {
				update = p.stopwatch.Lap()
			}
			estimate, err := p.tracker.Estimate(r.window, tracker.Want{Histories: r.watcher.wantsHistories(k + 1), Covariances: r.covariances})
			r.elapsed += update + p.stopwatch.Lap()
			if err == nil {
				err = r.step(k+1, estimate, &p.extras)
			}
			if err != nil {
				return k + 1, err
			}
		}
	}
	for _, r := range p.recorders {
		r.scorer.Finish()
	}
	return len(data.Steps), nil
}
