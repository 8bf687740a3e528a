package kalman

import (
	"errors"
	"fmt"

	"trajbench/model"
)

// clock knows the motion of each step. The kernel prepares one for each distinct
// interval, and keeps it for later runs. Its motion 0 is that over dt.
type clock struct {
	dynamics model.Dynamics
	dt       float64
	known    map[float64]int32 // the motion of each other interval
	motions  []int32           // into each step, if there are dynamics
}

// Advance starts the next step, which comes an interval after the last.
func (b *Bank) Advance(interval float64) error {
	motion, err := b.motionOver(interval)
	if err != nil {
		return err
	}
	if b.dynamics != nil {
		b.motions = append(b.motions, motion)
	}
	b.step++
	b.look = look{}
	return nil
}

func (b *Bank) motionOver(interval float64) (int32, error) {
	switch {
	case interval == b.dt:
		return 0, nil
	case b.dynamics == nil:
		return 0, fmt.Errorf("filters: a step is %v long, but the model has no Dynamics, so each must be %v", interval, b.dt)
	case !(interval > 0 && interval < 1e100):
		return 0, fmt.Errorf("filters: a step is %v long, but must be positive", interval)
	}
	if motion, ok := b.known[interval]; ok {
		return motion, nil
	}
	if !b.kernel.addMotion(b.dynamics.Over(interval)) {
		return 0, errors.New("filters: the Dynamics gave a motion of another form than the model's Motion")
	}
	if b.known == nil {
		b.known = map[float64]int32{}
	}
	motion := int32(len(b.known) + 1)
	b.known[interval] = motion
	return motion, nil
}

// motionInto returns the motion that leads to a step.
func (c *clock) motionInto(step int) int {
	if c.dynamics == nil {
		return 0
	}
	return int(c.motions[step-1])
}
