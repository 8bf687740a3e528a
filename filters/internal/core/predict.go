package core

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// Predict makes the slots of a look. In a step's first, it moves every component on and adds the births.
func (c *Core) Predict() {
	l := &c.Look
	if l.First {
		for i := range c.Weights {
			c.Weights[i] *= l.Survival
		}
		c.Weights = append(c.Weights, l.Births...)
		c.predictDetection()
	}
	c.Bank.Predict(&l.Look)
	c.PD, c.Scale = vec.Resize(c.PD, len(c.Weights)), vec.Resize(c.Scale, len(c.Weights))
	c.Seen = c.PD
	if l.IsBlind() {
		clear(c.PD)
		return
	}
	sensor := c.Bank.Sensor(l.Sensor)
	visible := c.findVisible(sensor)
	ahead := sensor.BirthPeriod > 0 && !l.Arc.IsWhole()
	if ahead {
		c.bearAhead(sensor.BirthPeriod)
	}
	c.Detection[l.Sensor].Observe(c.PD, visible)
	for i := 0; sensor.OnlyFollows && i < len(c.PD); i++ {
		c.PD[i] *= float64(vec.Count(c.isDetected(i)))
	}
	if visible != nil {
		c.seen = vec.Resize(c.seen, len(c.PD))
		c.Seen = floats.MulTo(c.seen, c.PD, visible)
	}
	if sensor.PDByRange != nil {
		c.findPDByRange(sensor, visible)
	}
	for i := 0; ahead && i < len(c.inBeam); i++ {
		c.PD[len(c.PD)-len(c.inBeam)+i] /= c.inBeam[i]
	}
}

// bearAhead gives each birth the weight of a whole turn, times its chance of being in the beam.
// It is then sure to be there, so Predict divides its likelihood by that chance.
func (c *Core) bearAhead(period float64) {
	const leastChance = 1e-12
	l := &c.Look
	first := len(c.Weights) - len(l.Births)
	c.inBeam = vec.Resize(c.inBeam, len(l.Births))
	turn := period / c.Model.DT
	living := model.BirthsOver(c.Survival, turn) / turn
	for i := range l.Births {
		c.inBeam[i] = max(c.visible[first+i], leastChance)
		l.Births[i] = c.Model.Births[i].WeightAt(c.Step) * period / c.Model.DT * c.inBeam[i] * living
		c.Weights[first+i], c.visible[first+i] = l.Births[i], 1
	}
}

// IsOutOfBeam reports whether a turning beam is so far from a slot that its miss says nothing.
func (c *Core) IsOutOfBeam(slot int) bool {
	const leastChance = 1e-3
	return !c.Look.Arc.IsWhole() && c.visible[slot] < leastChance
}

// findVisible returns the chance that the sensor can detect each slot at all, or nil if it can detect any.
func (c *Core) findVisible(sensor *kalman.Sensor) []float64 {
	if sensor.SeesAll() && !sensor.OnlyFollows {
		return nil
	}
	c.visible = vec.Resize(c.visible, len(c.Weights))
	c.Bank.Visibility(c.visible)
	for i := range c.visible {
		if sensor.OnlyFollows && !c.isDetected(i) {
			c.visible[i] = 0
		}
	}
	return c.visible
}

// isDetected reports whether a slot's ancestry has any detection. It is known only if some sensor OnlyFollows.
func (c *Core) isDetected(slot int) bool { return slot < len(c.detected) && c.detected[slot] }

// findPDByRange averages pD over each slot's Gaussian. A hit's own pD is that at its measurement, which gate applies.
func (c *Core) findPDByRange(sensor *kalman.Sensor, visible []float64) {
	c.seen = vec.Resize(c.seen, len(c.PD))
	c.Seen = c.seen
	for i := range c.PD {
		c.Seen[i] = c.Bank.MeanOverRange(i, sensor.PDByRange)
		c.PD[i] = c.Seen[i]
		if sensor.MeasuresRange() {
			c.PD[i] = 1
		}
		if visible != nil {
			c.Seen[i] *= visible[i]
		}
		if sensor.OnlyFollows && !c.isDetected(i) {
			c.PD[i] = 0
		}
	}
}

func (c *Core) predictDetection() {
	rest := c.looks
	for sensor, d := range c.Detection {
		scans := 0.0
		if len(rest) > 0 && rest[0].Sensor == sensor {
			scans, rest = rest[0].Arc.Share([2]float64{-math.Pi, math.Pi}), rest[1:]
		}
		d.Predict(len(c.Weights), c.Look.steps, scans)
	}
}
