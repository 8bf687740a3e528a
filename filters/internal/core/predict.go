package core

import (
	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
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
		looks := len(rest) > 0 && rest[0].Sensor == sensor
		d.Predict(len(c.Weights), c.Look.steps, looks)
		rest = rest[vec.Count(looks):]
	}
}
