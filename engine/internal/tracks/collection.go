package tracks

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trajbench/model"
)

// Collection gathers a run's estimates into one set, which has each trajectory once in its last version.
type Collection struct {
	Whole       bool // Each estimate has the ended trajectories too, so the last is the set.
	Covariances bool // It keeps the covariance of each present state.

	register Register
	labelled Keeper   // for as long as every trajectory has a label
	branches *archive // after that
	last     []track

	reported [][]presentState // by step
}

// track is a trajectory with the family under which it was last reported.
type track struct {
	model.Trajectory
	family int
}

type presentState struct {
	family             int
	values, covariance []float64
}

func tracksOf(dst []track, estimate []model.Trajectory, ids []Identity) []track {
	for i, id := range ids {
		dst = append(dst, track{estimate[i], id.Family})
	}
	return dst
}

// Add takes the next step's estimate, and returns its identities. The last
// estimate must stay valid for as long as the set is used.
func (c *Collection) Add(estimate []model.Trajectory) []Identity {
	ids := c.register.Add(estimate)
	if c.Covariances {
		c.noteCovariances(estimate, ids)
	}
	unlabelled := func(t model.Trajectory) bool { return t.Label == 0 }
	switch {
	case c.Whole:
		c.last = tracksOf(c.last[:0], estimate, ids)
	case c.branches == nil && !slices.ContainsFunc(estimate, unlabelled):
		all, allIDs := c.labelled.Add(estimate, ids)
		c.last = tracksOf(c.last[:0], all, allIDs)
	default:
		if c.branches == nil {
			ended, endedIDs := c.labelled.Add(nil, nil)
			c.last, c.branches = tracksOf(nil, ended, endedIDs), &archive{}
		}
		c.branches.add(estimate, ids)
	}
	return ids
}

func (c *Collection) noteCovariances(estimate []model.Trajectory, ids []Identity) {
	step := len(c.reported) + 1
	var states []presentState
	for i, t := range estimate {
		if t.Covariance != nil && t.End() == step {
			states = append(states, presentState{ids[i].Family, slices.Clone(t.States.At(step - t.Start)), slices.Clone(t.Covariance)})
		}
	}
	c.reported = append(c.reported, states)
}

// Trajectories returns the set, in order of start. The function gives the covariance that one of them
// had at a step when that was the present, or nil. Of twins, it is that of the nearest.
func (c *Collection) Trajectories() (set []model.Trajectory, covariance func(index, step int) []float64) {
	all := c.last
	if c.branches != nil {
		all = slices.Concat(all, c.branches.tracks())
	}
	slices.SortStableFunc(all, func(a, b track) int { return a.Start - b.Start })
	for _, t := range all {
		set = append(set, t.Trajectory)
	}
	return set, func(index, step int) []float64 { return c.covarianceOf(&all[index], step) }
}

func (c *Collection) covarianceOf(t *track, step int) (covariance []float64) {
	state, least := t.States.At(step-t.Start), math.Inf(1)
	for _, r := range c.reported[step-1] {
		if r.family != t.family || len(r.values) != len(state) {
			continue
		}
		if d := floats.Distance(r.values, state, 2); d < least {
			covariance, least = r.covariance, d
		}
	}
	return covariance
}
