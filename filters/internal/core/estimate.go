package core

import (
	"slices"

	"trajbench/filters/internal/detection"
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// estimator is the storage with which a Core makes its estimates.
type estimator struct {
	estimate []model.Trajectory
	retired  []model.Trajectory // without their states

	noHistories, noCovariances bool

	values    []float64 // the PDs and the covariances of an estimate
	histories [][]float64

	// A history of pD needs to know where each sensor looked in the past.
	lengths  []float64 // of the steps
	sights   [][]sight // by sensor and then step
	outcomes []detection.Outcome
}

// sight is where a sensor looked at one step.
type sight struct {
	looked bool
	pose   model.Pose
	arc    model.Arc
}

func (e *estimator) forgetEstimates() {
	e.retired, e.lengths = e.retired[:0], e.lengths[:0]
	for i := range e.sights {
		e.sights[i] = e.sights[i][:0]
	}
}

func (c *Core) noteSights(steps float64, looks []model.Look) {
	c.lengths = append(c.lengths, steps)
	for sensor := range c.sights {
		s := sight{pose: c.Model.Sensors[sensor].Pose}
		if len(looks) > 0 && looks[0].Sensor == sensor {
			s.looked, s.arc = true, looks[0].Arc
			if looks[0].Pose != nil {
				s.pose = *looks[0].Pose
			}
			looks = looks[1:]
		}
		c.sights[sensor] = append(c.sights[sensor], s)
	}
}

// Spare says whether estimates may leave out the histories of pD, and the covariances.
func (c *Core) Spare(histories, covariances bool) {
	c.noHistories, c.noCovariances = histories, covariances
}

// Estimate implements filters.Filter.
func (c *Core) Estimate() []model.Trajectory { return c.EstimateWindow(c.L) }

// EstimateWindow implements filters.Windowed.
func (c *Core) EstimateWindow(window int) []model.Trajectory {
	c.estimate, window = vec.Resize(c.estimate, len(c.Reported)), max(window, 1)
	c.values, c.histories = c.values[:0], c.histories[:0]
	empty := false
	for i, r := range c.Reported {
		t := &c.estimate[i]
		if i > 0 && r.Component == c.Reported[i-1].Component { // One component stands for several targets.
			*t = c.estimate[i-1]
			t.ID, t.Settled = 0, 0
			continue
		}
		t.Weight, t.Label = r.Weight, r.Label
		t.PDHistory, t.PDHistories, t.Covariance = nil, nil, nil
		c.Bank.Report(t, r.Component, window, r.Last)
		if kalman.IsEmpty(*t) {
			empty = true
			continue
		}
		c.values = c.describePD(t, r.Component, c.values)
		if c.sights != nil && !c.noHistories {
			c.describeHistories(t)
		}
		if !c.noCovariances && t.End() == c.Step {
			from := len(c.values)
			c.values = c.Bank.Covariance(c.values, r.Component)
			t.Covariance = slices.Clip(c.values[from:])
		}
	}
	if empty {
		c.estimate = slices.DeleteFunc(c.estimate, kalman.IsEmpty)
	}
	for _, t := range c.retired {
		c.estimate = append(c.estimate, t)
		c.Bank.ReportRetired(&c.estimate[len(c.estimate)-1], window)
		if last := len(c.estimate) - 1; kalman.IsEmpty(c.estimate[last]) {
			c.estimate = c.estimate[:last]
		}
	}
	return c.estimate
}

// describePD gives a trajectory its component's pD. Those of several sensors are appended to the storage.
func (c *Core) describePD(t *model.Trajectory, component int, storage []float64) []float64 {
	t.PD, t.PDs = c.Detection[0].Mean(component), nil
	if len(c.Detection) > 1 {
		for _, d := range c.Detection {
			storage = append(storage, d.Mean(component))
		}
		t.PDs = slices.Clip(storage[len(storage)-len(c.Detection):])
	}
	return storage
}

func (c *Core) describeHistories(t *model.Trajectory) {
	from := len(c.histories)
	for sensor := range c.sights {
		c.findOutcomes(t, sensor)
		history := c.Detection[sensor].(detection.Historian).History(t.ID, c.outcomes, c.lengths[t.Start-1:t.End()])
		c.histories = append(c.histories, history)
	}
	t.PDHistory = c.histories[from]
	if len(c.Detection) > 1 {
		t.PDHistories = slices.Clip(c.histories[from:])
	}
}

// findOutcomes lists what a sensor made of each state of a trajectory.
func (c *Core) findOutcomes(t *model.Trajectory, index int) {
	sensor := c.Bank.Sensor(index)
	c.outcomes = c.outcomes[:0]
	for k, hits := range c.Bank.Hits(t) {
		outcome, s := detection.Unseen, &c.sights[index][t.Start-1+k]
		if hits>>index&1 == 1 {
			outcome = detection.Detected
		} else if s.looked {
			sensor.Aim(&s.pose, s.arc)
			if sensor.SeesAll() || sensor.Sees(t.States.At(k)) {
				outcome = detection.Missed
			}
		}
		c.outcomes = append(c.outcomes, outcome)
	}
}

// Retire adds an ended trajectory to every later estimate. It comes between Predict and Keep.
func (c *Core) Retire(r Report) {
	t := model.Trajectory{ID: c.Bank.Retire(r.Component, r.Last), Weight: r.Weight, Label: r.Label}
	c.describePD(&t, r.Component, nil)
	c.retired = append(c.retired, t)
}
