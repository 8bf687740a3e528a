// Package detection has the models of a component's detection probability:
// known, a Beta density, or a whole history on a grid.
package detection

import (
	"trajbench/filters/internal/kalman"
)

// Model holds what each component believes about one sensor's detection probability.
type Model interface {
	Reset()
	// Predict starts a step that is so many usual steps long, and in which the sensor
	// makes so many scans: 1, 0 or a share of a turn. The slots are the components, and then the births.
	Predict(slots int, steps, scans float64)
	// Observe starts a look by this sensor, and writes the mean pD of each slot. If
	// visible is not nil, it has the chance that the sensor covers each: a miss
	// says nothing of the pD of a target that it does not.
	Observe(pd, visible []float64)
	// Absorb may be called before Keep, with each child's leader, each leader's
	// total weight, and the leaders that will be kept.
	Absorb(children []kalman.Child, leaders []int32, totals []float64, kept []int32)
	// Keep ends every look, and makes the children the components. Their hits and
	// misses count only in a look by this sensor.
	Keep(children []kalman.Child)
	// Mean returns a component's mean pD.
	Mean(component int) float64
}

// Outcome is what one sensor made of a target at one step.
type Outcome uint8

// The outcomes.
const (
	Missed Outcome = iota
	Detected
	Unseen // The sensor did not look there.
)

// Historian is a Model that can smooth pD along a trajectory.
type Historian interface {
	// History returns the mean pD at each step of the trajectory that has an ID, given
	// each step's outcome and length. It is valid until that ID is next given.
	History(id int, outcomes []Outcome, steps []float64) []float64
}

// known is one detection probability for all targets.
type known float64

// NewKnown returns the model of a filter that is told pD.
func NewKnown(pd float64) Model { return known(pd) }

func (k known) Observe(pd, _ []float64) {
	for i := range pd {
		pd[i] = float64(k)
	}
}

func (k known) Mean(int) float64 { return float64(k) }

func (known) Reset()                                             {}
func (known) Predict(int, float64, float64)                      {}
func (known) Absorb([]kalman.Child, []int32, []float64, []int32) {}
func (known) Keep([]kalman.Child)                                {}
