package pool

import (
	"math"
	"slices"

	"trajbench/engine/internal/tracks"
	"trajbench/engine/internal/world"
	"trajbench/model"
	"trajbench/tm"
)

// framer gathers the present states of each step, for the measures that match them.
type framer struct {
	setup *world.Setup
	truth []model.Trajectory
	namer tracks.Register
	frame tm.Frame

	leading bool // The compared components come first in a state.
	order   []int
	values  []float64
}

func newFramer(s *world.Setup) *framer {
	components := s.Metric.Components
	return &framer{setup: s, leading: slices.IsSorted(components) && components[len(components)-1] == len(components)-1}
}

func (f *framer) start(truth []model.Trajectory) {
	f.truth = truth
	f.namer.Reset()
}

func (f *framer) at(step int, estimate []model.Trajectory) *tm.Frame {
	sc, out := &f.setup.Scenario, &f.frame
	out.Time, out.Interval = sc.Time(step), sc.Interval(step+1)
	out.Truth, out.Estimate, f.values = out.Truth[:0], out.Estimate[:0], f.values[:0]
	for i := range f.truth {
		out.Truth = f.add(out.Truth, &f.truth[i], i, step)
	}
	for i, id := range f.namer.Add(estimate) {
		out.Estimate = f.add(out.Estimate, &estimate[i], id.Number, step)
	}
	return out
}

func (f *framer) add(states []tm.State, t *model.Trajectory, number, step int) []tm.State {
	from := (step - t.Start) * t.States.Dim
	if from < 0 || from >= len(t.States.Data) || math.IsNaN(t.States.Data[from]) {
		return states
	}
	s := tm.State{Track: number, Values: t.States.At(step - t.Start), Covariance: t.Covariance}
	if !f.leading && len(s.Values) > len(f.setup.Metric.Components) {
		f.reorder(&s)
	}
	return append(states, s)
}

// reorder puts the compared components first.
func (f *framer) reorder(s *tm.State) {
	n := len(s.Values)
	f.order = append(f.order[:0], f.setup.Metric.Components...)
	for i := range n {
		if !slices.Contains(f.order, i) {
			f.order = append(f.order, i)
		}
	}
	from := len(f.values)
	for _, i := range f.order {
		f.values = append(f.values, s.Values[i])
	}
	for k := range s.Covariance {
		f.values = append(f.values, s.Covariance[f.order[k/n]*n+f.order[k%n]])
	}
	s.Values, s.Covariance = f.values[from:from+n], f.values[from+n:]
}
