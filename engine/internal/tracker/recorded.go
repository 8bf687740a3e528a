package tracker

import (
	"fmt"

	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// recorded plays back an offline tracker's output. At each step it gives the states up to that step.
type recorded struct {
	output           world.Output
	tracks, estimate []model.Trajectory
	step             int
}

func (r *recorded) Start(run *simulate.Run) error {
	tracks, named := r.output[run.Index]
	if !named {
		return fmt.Errorf("its file has no run %d: choose one that it has", run.Index)
	}
	r.tracks, r.step = tracks, 0
	return nil
}

func (r *recorded) Update(*simulate.Step) error {
	r.step++
	r.estimate = r.estimate[:0]
	for _, t := range r.tracks {
		if t.Start <= r.step && r.step <= t.End() {
			t.ID, t.Settled, t.Weight = t.Label, r.step-t.Start, 1
			t.States.Data = t.States.Data[:(t.Settled+1)*t.States.Dim]
			r.estimate = append(r.estimate, t)
		}
	}
	return nil
}

func (r *recorded) Estimate(int, Want) ([]model.Trajectory, error) { return r.estimate, nil }

func (*recorded) Extras() Extras { return noExtras }
