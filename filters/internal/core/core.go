// Package core is what every family of filters builds on: weighted components
// in a Kalman bank, each with a belief about its detection probability.
package core

import (
	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/detection"
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

const (
	// Rounding is the relative change that cannot alter a float64 sum.
	Rounding = 0x1p-53
	// LeastRate stands in for a clutter rate of 0, so that a measurement which
	// no component can explain is dropped instead of dividing 0 by 0.
	LeastRate = 1e-300
)

// Config is what every family is told.
type Config struct {
	Model     Model
	Detection detection.Model
	Survival  float64
	Prune     float64
	L         int
	Cubature  bool
	Gated     bool // leave out pairs that are too light to survive pruning, and not just those below rounding
	LearnRate bool // of clutter: the family then calls CountAlarms at each step
	Merges    bool // the family calls Bank.Merge
}

// Core is the components of one filter. A step is Predict, Gate, Keep, and then
// a new list of Reported.
type Core struct {
	Config
	Bank   *kalman.Bank
	Sorter kalman.Sorter

	Step     int
	Rate     float64   // of clutter, in the last scan
	Weights  []float64 // of the components; after Predict, of the slots
	PD       []float64 // mean detection probability of each slot, where the sensor covers it
	Seen     []float64 // the chance that each slot is detected at all
	Scale    []float64 // multiplies each slot's likelihood in Hits
	Hits     []kalman.Child
	Reported []Report

	belief        rateBelief
	retired       []model.Trajectory // without their states
	spare         bool
	visible, seen []float64 // for a limited sensor
	sparsity      []float64 // 1/c̄(z) for each measurement
	estimate      []model.Trajectory
}

// Report is a component that belongs to the estimate.
type Report struct {
	Component int
	Weight    float64
	Label     int // or 0
	Last      int // if not 0, the step at which its trajectory ended
}

// New returns a Core with no components.
func New(c Config) Core {
	return Core{Config: c, Bank: kalman.New(c.Model.Motion, c.Model.Sensor, c.Model.Births, kalman.Options{Cubature: c.Cubature, Merges: c.Merges})}
}

// Reset returns to before step 1.
func (c *Core) Reset() {
	c.Step, c.Weights, c.Reported = 0, c.Weights[:0], c.Reported[:0]
	c.belief, c.retired = rateBelief{}, c.retired[:0]
	c.Bank.Reset()
	c.Detection.Reset()
}

// Predict moves every component one step on, and adds the births. The scan has been checked.
func (c *Core) Predict(scan model.Scan) {
	c.Step++
	c.Rate = c.Model.Clutter.Rate.At(c.Step)
	if c.LearnRate {
		c.Rate = c.belief.predict(scan.Len())
	}
	for i := range c.Weights {
		c.Weights[i] *= c.Survival
	}
	for i := range c.Model.Births {
		c.Weights = append(c.Weights, c.Model.Births[i].WeightAt(c.Step))
	}
	c.Bank.Predict(scan)
	c.PD, c.Scale = vec.Resize(c.PD, len(c.Weights)), vec.Resize(c.Scale, len(c.Weights))
	c.Seen = c.PD
	if !c.Model.Limited {
		c.Detection.Predict(c.PD, nil)
		return
	}
	c.visible, c.seen = vec.Resize(c.visible, len(c.PD)), vec.Resize(c.seen, len(c.PD))
	c.Bank.Visibility(c.visible, c.Model.Clutter.Region)
	c.Detection.Predict(c.PD, c.visible)
	c.Seen = floats.MulTo(c.seen, c.PD, c.visible)
}

// Gate sets Hits to Scale·q(z)/c̄(z) for every slot and measurement where that
// can matter beside the given level of clutter, or survive pruning.
func (c *Core) Gate(scan model.Scan, level float64) {
	if !c.Gated {
		c.gate(scan, level*min(Rounding, c.Prune))
		return
	}
	// The kernel's test is coarse, and the result must not depend on its shape.
	floor, kept := level*c.Prune, 0
	c.gate(scan, floor)
	for _, h := range c.Hits {
		c.Hits[kept] = h
		kept += vec.Count(h.Weight > floor)
	}
	c.Hits = c.Hits[:kept]
}

func (c *Core) gate(scan model.Scan, floor float64) {
	clutter := &c.Model.Clutter
	if len(clutter.Hotspots) == 0 {
		volume := clutter.Region.Volume()
		for i := range c.Scale {
			c.Scale[i] *= volume
		}
		c.Hits = c.Bank.Gate(c.Hits, c.Scale, floor)
		return
	}
	c.sparsity = vec.Resize(c.sparsity, scan.Len())
	sparsest := 0.0
	for i := range c.sparsity {
		c.sparsity[i] = 1 / clutter.Density(scan.At(i))
		sparsest = max(sparsest, c.sparsity[i])
	}
	c.Hits = c.Bank.Gate(c.Hits, c.Scale, floor/sparsest)
	for i := range c.Hits {
		c.Hits[i].Weight *= c.sparsity[c.Hits[i].Z]
	}
}

// Keep makes the children the components.
func (c *Core) Keep(children []kalman.Child) {
	c.Bank.Keep(children)
	c.Detection.Keep(children)
	c.Weights = vec.Resize(c.Weights, len(children))
	for i := range children {
		c.Weights[i] = children[i].Weight
	}
}

// ClutterRate implements filters.ClutterLearner.
func (c *Core) ClutterRate() float64 { return c.Rate }

// SpareHistories says whether estimates may leave out PDHistory.
func (c *Core) SpareHistories(spare bool) { c.spare = spare }

// Estimate implements filters.Filter.
func (c *Core) Estimate() []model.Trajectory { return c.EstimateWindow(c.L) }

// EstimateWindow implements filters.Windowed.
func (c *Core) EstimateWindow(window int) []model.Trajectory {
	c.estimate, window = vec.Resize(c.estimate, len(c.Reported)), max(window, 1)
	for i, r := range c.Reported {
		t := &c.estimate[i]
		if i > 0 && r.Component == c.Reported[i-1].Component { // one component stands for several targets
			*t = c.estimate[i-1]
			t.ID, t.Settled = 0, 0
			continue
		}
		c.Bank.Report(t, r.Component, window, r.Last)
		t.Weight, t.Label = r.Weight, r.Label
		c.Detection.Describe(t, r.Component, !c.spare)
	}
	for _, t := range c.retired {
		c.estimate = append(c.estimate, t)
		c.Bank.ReportRetired(&c.estimate[len(c.estimate)-1], window)
	}
	return c.estimate
}

// Retire adds an ended trajectory to every later estimate. It comes between Predict and Keep.
func (c *Core) Retire(r Report) {
	t := model.Trajectory{ID: c.Bank.Retire(r.Component, r.Last), Weight: r.Weight, Label: r.Label}
	c.Detection.Describe(&t, r.Component, false)
	c.retired = append(c.retired, t)
}
