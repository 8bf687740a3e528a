package cli

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trajbench/model"
)

// covariances keeps what a filter reported of each present state, by step.
type covariances map[int][]reported

type reported struct {
	start, label      int
	state, covariance []float64
}

func (c *covariances) add(step int, estimate []model.Trajectory) {
	if *c == nil {
		*c = covariances{}
	}
	for _, t := range estimate {
		if t.Covariance != nil && t.End() == step {
			(*c)[step] = append((*c)[step], reported{t.Start, t.Label, slices.Clone(t.States.At(step - t.Start)), slices.Clone(t.Covariance)})
		}
	}
}

// lookUp returns a function that finds the covariance that a final trajectory had at a step. It
// knows the trajectory by its label, or else as the nearest of those that began no later.
func (c covariances) lookUp(found []model.Trajectory) func(track, step int) []float64 {
	return func(track, step int) (covariance []float64) {
		t, least := &found[track], math.Inf(1)
		state := t.States.At(step - t.Start)
		for _, r := range c[step] {
			if r.label != t.Label || t.Label == 0 && r.start > t.Start || len(r.state) != len(state) {
				continue
			}
			// A state that is many deviations away belongs to another target.
			if d := floats.Distance(r.state, state, 2); d < least && (t.Label != 0 || math.Abs(r.state[0]-state[0]) < 6*math.Sqrt(r.covariance[0])) {
				covariance, least = r.covariance, d
			}
		}
		return covariance
	}
}
