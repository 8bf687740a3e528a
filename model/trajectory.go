// Package model is the vocabulary that simulators, filters and metrics share:
// scans, trajectories, and the models of motion, sensor and clutter.
//
// Steps count from 1. In the presets a state is positions, then velocities.
package model

import "slices"

// Points is a list of vectors of one length, stored end to end.
type Points struct {
	Dim  int       // length of each vector
	Data []float64 // Len()*Dim values
}

// Len returns the number of vectors.
func (p Points) Len() int {
	if p.Dim <= 0 {
		return 0
	}
	return len(p.Data) / p.Dim
}

// At returns vector i, which shares p's storage.
func (p Points) At(i int) []float64 { return p.Data[i*p.Dim : (i+1)*p.Dim] }

// Scan is the measurements of one step, in no particular order.
type Scan = Points

// Trajectory is the states of one target at consecutive steps.
// Only Start and States are required.
type Trajectory struct {
	Start  int    // step of the first state
	States Points // a state whose first value is NaN is a hole

	Weight    float64   // a filter's weight, or probability of existence
	PD        float64   // estimated detection probability at the last step
	PDHistory []float64 // smoothed detection probability at each step, if estimated
	Modes     []float64 // the probability of each mode at the last step, under a Switching motion

	// With several sensors, these have an entry for each. PD and PDHistory are those of the first.
	PDs         []float64
	PDHistories [][]float64

	// Covariance is that of the last state, row by row. It is nil if there is none.
	Covariance []float64

	// Detections holds, for each state, the index of the measurement that
	// updated it, or -1 for a missed detection. If a step has several looks, it
	// is the first such measurement, counted through their scans in order.
	Detections []int32

	// Label names the target, for a filter that follows each as one. It is positive, or 0 for none.
	Label int

	// ID and Settled let a reader skip what it has seen. ID is a small positive
	// number, distinct within one estimate, or 0 for none. The first Settled
	// states are the same as when that ID was last reported. An ID names a
	// buffer, not a target: it is used again, with Settled 0.
	ID, Settled int
}

// End returns the step of the last state.
func (t *Trajectory) End() int { return t.Start + t.States.Len() - 1 }

// Clone returns a copy that shares no storage with t.
func (t *Trajectory) Clone() Trajectory {
	c := *t
	c.States.Data = slices.Clone(t.States.Data)
	c.PDHistory = slices.Clone(t.PDHistory)
	c.Modes = slices.Clone(t.Modes)
	c.PDs = slices.Clone(t.PDs)
	c.PDHistories = slices.Clone(t.PDHistories)
	for i, history := range c.PDHistories {
		c.PDHistories[i] = slices.Clone(history)
	}
	c.Covariance = slices.Clone(t.Covariance)
	c.Detections = slices.Clone(t.Detections)
	return c
}
