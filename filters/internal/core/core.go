// Package core is what every family of filters builds on: weighted components
// in a Kalman bank, each with a belief about its detection probability.
package core

import (
	"slices"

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
	Detection []detection.Model // one for each sensor
	Survival  float64
	Prune     float64
	L         int
	Cubature  bool
	Gated     bool // leave out pairs that are too light to survive pruning, and not just those below rounding
	LearnRate bool // of clutter: the family then calls CountAlarms at each step
	Merges    bool // the family calls Bank.Merge
}

// Core is the components of one filter. It takes the filter through the looks of
// each step. In a look a family calls Predict, Gate and Keep, and then lists the Reported.
type Core struct {
	Config
	Bank   *kalman.Bank
	Sorter kalman.Sorter

	Step  int
	Clock float64 // the time so far, in steps of the usual length
	Look  Look

	Weights  []float64 // of the components; after Predict, of the slots
	PD       []float64 // mean detection probability of each slot, where the sensor covers it
	Seen     []float64 // the chance that each slot is detected at all
	Scale    []float64 // multiplies each slot's likelihood in Hits
	Hits     []kalman.Child
	Reported []Report

	correct func(model.Scan)
	looks   []model.Look // of this step
	only    [1]model.Look
	rates   []float64 // of each sensor's clutter, in a whole scan
	beliefs []rateBelief

	detected, wasDetected []bool // by component, or nil

	visible, seen []float64 // for a limited sensor
	inBeam        []float64 // for each birth that enters ahead of a beam
	sparsity      []float64 // 1/c̄(z) for each measurement

	estimator
}

// Report is a component that belongs to the estimate.
type Report struct {
	Component int
	Weight    float64
	Label     int // or 0
	Last      int // if not 0, the step at which its trajectory ended
}

// New returns a Core with no components. The family must call Drive.
func New(c Config) Core {
	n := len(c.Model.Sensors)
	core := Core{Config: c, rates: make([]float64, n), beliefs: make([]rateBelief, n)}
	core.Bank = kalman.New(c.Model, kalman.Options{Cubature: c.Cubature, Merges: c.Merges})
	if _, ok := c.Detection[0].(detection.Historian); ok {
		core.sights = make([][]sight, min(n, kalman.HitBits))
	}
	if slices.ContainsFunc(c.Model.Sensors, func(o model.Observer) bool { return o.OnlyFollows }) {
		core.detected = []bool{}
	}
	return core
}

// Drive gives the Core the family's work for one look.
func (c *Core) Drive(correct func(model.Scan)) { c.correct = correct }

// Reset returns to before step 1.
func (c *Core) Reset() {
	c.Step, c.Clock, c.Weights, c.Reported = 0, 0, c.Weights[:0], c.Reported[:0]
	c.detected = c.detected[:0]
	clear(c.beliefs)
	clear(c.rates)
	c.forgetEstimates()
	c.Bank.Reset()
	for _, d := range c.Detection {
		d.Reset()
	}
}

// Gate sets Hits to Scale·q(z)/c̄(z) for every slot and measurement where that
// can matter beside the given level of clutter, or survive pruning.
func (c *Core) Gate(scan model.Scan, level float64) {
	if scan.Len() == 0 {
		c.Hits = c.Hits[:0]
		return
	}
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
	clutter := c.Look.Clutter
	sensor := c.Bank.Sensor(c.Look.Sensor)
	byRange := sensor.PDByRange != nil && sensor.MeasuresRange()
	if len(clutter.Hotspots) == 0 && clutter.Dimensions == 0 && !byRange {
		volume := clutter.Region.Volume() * c.Look.share
		for i := range c.Scale {
			c.Scale[i] *= volume
		}
		c.Hits = c.Bank.Gate(c.Hits, c.Scale, floor)
		return
	}
	c.sparsity = vec.Resize(c.sparsity, scan.Len())
	sparsest := LeastRate
	for i := range c.sparsity {
		c.sparsity[i] = c.Look.share / clutter.Density(scan.At(i))
		if byRange {
			c.sparsity[i] *= sensor.PDByRange.At(sensor.MeasuredRange(scan.At(i)))
		}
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
	for _, d := range c.Detection {
		d.Keep(children)
	}
	if c.detected != nil {
		c.wasDetected = append(c.wasDetected[:0], c.detected...)
		c.detected = c.detected[:0]
		for _, child := range children {
			c.detected = append(c.detected, child.Z != kalman.Missed || int(child.Slot) < len(c.wasDetected) && c.wasDetected[child.Slot])
		}
	}
	c.Weights = vec.Resize(c.Weights, len(children))
	for i := range children {
		c.Weights[i] = children[i].Weight
	}
}
