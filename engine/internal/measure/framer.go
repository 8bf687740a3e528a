package measure

import (
	"cmp"
	"math"
	"slices"

	"trajbench/engine/internal/tracks"
	"trajbench/model"
	"trajbench/tm"
)

// framer gathers the present states of each step, for the measures that match them.
type framer struct {
	scene *Scene
	truth living
	frame tm.Frame

	leading bool // The compared components come first in a state.
	order   []int
	values  []float64
}

func newFramer(scene *Scene) framer {
	components := scene.Metric.Components
	return framer{scene: scene, leading: slices.IsSorted(components) && components[len(components)-1] == len(components)-1}
}

func (f *framer) start(truth []model.Trajectory) { f.truth.reset(truth) }

// at returns the frame of a step, which stands for the time until the next.
func (f *framer) at(step int, estimate []model.Trajectory, ids []tracks.Identity) *tm.Frame {
	out := &f.frame
	out.Time = f.scene.Time(step)
	out.Interval = f.scene.Time(step+1) - out.Time
	out.Truth, out.Estimate, f.values = out.Truth[:0], out.Estimate[:0], f.values[:0]
	for _, i := range f.truth.at(step) {
		out.Truth = f.add(out.Truth, &f.truth.set[i], i, step)
	}
	for i := range estimate {
		out.Estimate = f.add(out.Estimate, &estimate[i], ids[i].Number, step)
	}
	if f.scene.Unpack != nil {
		f.scene.Unpack(out)
	}
	return out
}

func (f *framer) add(states []tm.State, t *model.Trajectory, number, step int) []tm.State {
	from := (step - t.Start) * t.States.Dim
	if from < 0 || from >= len(t.States.Data) || math.IsNaN(t.States.Data[from]) {
		return states
	}
	s := tm.State{Track: number, Values: t.States.At(step - t.Start), Covariance: t.Covariance}
	if !f.leading && len(s.Values) > len(f.scene.Metric.Components) {
		f.reorder(&s)
	}
	return append(states, s)
}

// reorder puts the compared components first.
func (f *framer) reorder(s *tm.State) {
	n := len(s.Values)
	f.order = append(f.order[:0], f.scene.Metric.Components...)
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

// living follows which trajectories of a set span a step, as the steps go by.
type living struct {
	set     []model.Trajectory
	byStart []int
	begun   int // of those
	alive   []int
}

func (l *living) reset(set []model.Trajectory) {
	l.set, l.byStart, l.begun, l.alive = set, l.byStart[:0], 0, l.alive[:0]
	for i := range set {
		l.byStart = append(l.byStart, i)
	}
	slices.SortFunc(l.byStart, func(a, b int) int { return cmp.Or(set[a].Start-set[b].Start, a-b) })
}

// at returns their indices, in order.
func (l *living) at(step int) []int {
	for ; l.begun < len(l.set) && l.set[l.byStart[l.begun]].Start <= step; l.begun++ {
		place, _ := slices.BinarySearch(l.alive, l.byStart[l.begun])
		l.alive = slices.Insert(l.alive, place, l.byStart[l.begun])
	}
	l.alive = slices.DeleteFunc(l.alive, func(i int) bool { return l.set[i].End() < step })
	return l.alive
}
