package tm

import (
	"iter"
	"math"

	"trajbench/model"
)

// Frames yields the states of two sets of trajectories, for each step from the first
// to the last that has any. A step is one unit of time. A frame is valid until the next.
func Frames(truth, estimate []model.Trajectory) iter.Seq2[int, *Frame] {
	return func(yield func(int, *Frame) bool) {
		sides, f := [2]*sweeper{newSweeper(truth), newSweeper(estimate)}, Frame{Interval: 1}
		for step := min(sides[0].next(0), sides[1].next(0)); step < math.MaxInt; step++ {
			for side, states := range [2]*[]State{&f.Truth, &f.Estimate} {
				s := sides[side]
				s.advance(step)
				*states = (*states)[:0]
				for _, i := range s.open {
					if t := &s.set[i]; present(t, step) {
						*states = append(*states, State{Track: int(i), Values: t.States.At(step - t.Start)})
					}
				}
			}
			f.Time = float64(step)
			if min(sides[0].next(step), sides[1].next(step)) == math.MaxInt || !yield(step, &f) {
				return
			}
		}
	}
}

// Measures matches two sets of trajectories, and returns the sums from which the other measures follow.
func (s Space) Measures(truth, estimate []model.Trajectory) (Counts, Associations) {
	matcher, associator := Matcher{Space: s}, Associator{Space: s}
	for _, f := range Frames(truth, estimate) {
		if s.Boxes {
			f.SplitSizes()
		}
		matcher.Step(f)
		associator.Step(f)
	}
	return matcher.Counts(), associator.Associations()
}

// SplitSizes takes each state's values as a box's centre, width and height.
func (f *Frame) SplitSizes() {
	for _, states := range [2][]State{f.Truth, f.Estimate} {
		for i := range states {
			s := &states[i]
			s.Values, s.Size = s.Values[:2], [2]float64(s.Values[2:])
		}
	}
}
