// Package detection has the models of a component's detection probability:
// known, a Beta density, or a whole history on a grid.
package detection

import (
	"trajbench/filters/internal/kalman"
	"trajbench/model"
)

// Model holds what each component believes about its detection probability.
type Model interface {
	Reset()
	// Predict writes the mean pD of each slot: the components, then the births.
	// If visible is not nil, it has the chance that the sensor covers each: a miss
	// says nothing of the pD of a target that it does not.
	Predict(pd, visible []float64)
	// Absorb may be called before Keep, with each child's leader, each leader's
	// total weight, and the leaders that will be kept.
	Absorb(children []kalman.Child, leaders []int32, totals []float64, kept []int32)
	// Keep makes the children the components.
	Keep(children []kalman.Child)
	// Describe adds a component's belief to its trajectory, with any history if asked.
	Describe(t *model.Trajectory, component int, history bool)
}

// known is one detection probability for all targets.
type known float64

// NewKnown returns the model of a filter that is told pD.
func NewKnown(pd float64) Model { return known(pd) }

func (k known) Predict(pd, _ []float64) {
	for i := range pd {
		pd[i] = float64(k)
	}
}

func (k known) Describe(t *model.Trajectory, _ int, _ bool)      { t.PD = float64(k) }
func (known) Reset()                                             {}
func (known) Absorb([]kalman.Child, []int32, []float64, []int32) {}
func (known) Keep([]kalman.Child)                                {}
