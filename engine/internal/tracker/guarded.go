package tracker

import (
	"errors"
	"fmt"
	"math"
	"runtime/debug"

	"trajbench/engine/internal/simulate"
	"trajbench/engine/internal/world"
	"trajbench/filters"
	"trajbench/model"
)

// guarded runs a registered kind, whose code is the user's. It turns a panic or
// a malformed estimate into the failure of one run.
type guarded struct {
	*builtIn
	sizes [2]int // of a position and of a state
	ended bool   // its trajectories may have ended
}

func catch(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the filter panicked: %v\n%s", cause, debug.Stack())
	}
}

func newGuarded(s *world.Setup, index int) (_ Tracker, err error) {
	defer catch(&err)
	entry := &s.Filters[index]
	options, err := entry.OwnOptions("options")
	if err != nil {
		return nil, err
	}
	kind := entry.Traits
	filter, err := kind.New(s.Models[index], entry.Settings, options)
	if err != nil {
		return nil, err
	}
	if _, windowed := filter.(filters.Windowed); filter == nil || kind.Windowed && !windowed {
		return nil, errors.New("its kind's New returned no filter, or lacks the EstimateWindow that Windowed promises")
	}
	if _, fuses := filter.(filters.Fuser); kind.Fuses && !fuses {
		return nil, errors.New("its kind's filter lacks the UpdateLooks that Fuses promises")
	}
	return &guarded{builtIn: newBuiltIn(filter, s, index), sizes: s.EstimateSizes(index), ended: entry.AllTrajectories && kind.EstimatesEnded}, nil
}

func (g *guarded) Start(run *simulate.Run) (err error) {
	defer catch(&err)
	return g.builtIn.Start(run)
}

func (g *guarded) Update(step *simulate.Step) (err error) {
	defer catch(&err)
	return g.builtIn.Update(step)
}

func (g *guarded) Estimate(window int, _ Want) (estimate []model.Trajectory, err error) {
	defer catch(&err)
	if g.windowed != nil {
		estimate = g.windowed.EstimateWindow(window)
	} else {
		estimate = g.Filter.Estimate()
	}
	for i := range estimate {
		t := &estimate[i]
		if dim := t.States.Dim; dim != g.sizes[0] && dim != g.sizes[1] || t.Start < 1 || t.Start > g.step || len(t.States.Data)%dim != 0 || t.States.Len() == 0 ||
			t.End() > g.step || t.End() < g.step && !g.ended {
			return nil, fmt.Errorf("trajectory %d has Start %d and %d values in states of %d: give it a state of %d or %d values for each step from its Start to now",
				i+1, t.Start, len(t.States.Data), dim, g.sizes[0], g.sizes[1])
		}
		if err := checkCovariance(t); err != nil {
			return nil, fmt.Errorf("trajectory %d: %w", i+1, err)
		}
		for k := min(max(t.Settled, 0), t.States.Len()-1); k < t.States.Len(); k++ {
			state := t.States.At(k)
			hole := math.IsNaN(state[0]) && k < t.States.Len()-1
			for _, v := range state {
				if !hole && !(math.Abs(v) <= 1e100) {
					return nil, errOverflow
				}
			}
		}
	}
	return finite(estimate)
}
