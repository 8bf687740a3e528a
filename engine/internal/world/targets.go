package world

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"trajbench/engine/internal/schema"

	"gonum.org/v1/gonum/mat"
)

func (s *Setup) buildTargets(c *schema.Checker) {
	steps, dt := s.Scenario.Steps, s.Scenario.DT
	if s.Scenario.Truth == schema.Population {
		states := s.Census().states
		c.Require(len(s.Births) > 0, "birth", `is missing, but scenario.truth = "population" draws its targets from it`)
		c.Require(states <= maxMeasurements/2, "birth", "would give a population of about %d states in a run, past the limit of %d: lower the weights, scenario.survival or scenario.steps", states, maxMeasurements/2)
		return
	}
	c.Require(len(s.Config.Targets)*steps <= maxMeasurements, "target", "has %d entries, which over %d steps are past the limit of %d states", len(s.Config.Targets), steps, maxMeasurements)
	for i, t := range s.Config.Targets {
		key, birth := fmt.Sprintf("target[%d].", i+1), schema.ValueOr(t.Birth, 1)
		if t.Waypoints != nil {
			s.checkCourse(c, key, &t)
			t.State = make([]float64, s.StateSize)
		}
		c.Require(t.State != nil, strings.TrimSuffix(key, "."), "has no state: add one, or waypoints")
		c.Length(key+"state", t.State, s.StateSize, s.stateLayout())
		s.checkTurn(c, key+"state", t.State, dt)
		c.Require(birth >= 1, key+"birth", "is %d, but steps count from 1", birth)
		c.Require(schema.ValueOr(t.Death, birth) >= birth, key+"death", "is %d, before its birth at step %d: death is the last step alive", schema.ValueOr(t.Death, birth), birth)
		c.Schedule(key+"pd", t.PD, 1)
		at := schema.ValueOr(t.At, birth)
		c.Require(at >= 1 && at <= schema.MaxSteps, key+"at", "is %d, but must be a step from 1 to %d", at, schema.MaxSteps)
		if at > birth && s.Physics.Motion.F != nil {
			var back mat.Dense
			if c.Require(back.Inverse(s.Physics.Motion.F) == nil, key+"at", "is after the birth, but motion.F has no inverse to run back with: give the state at the birth") {
				back.Pow(&back, at-birth)
				c.Require(mat.Norm(&back, 1) < 1e50, key+"at", "is so long after the birth that running motion.F back overflows: give an earlier state")
			}
		}
		if t.StateStd != nil && c.Length(key+"state_std", t.StateStd, s.StateSize, s.stateLayout()) {
			c.Require(slices.Min(t.StateStd) >= 0, key+"state_std", "holds %v, but a standard deviation must be at least 0", slices.Min(t.StateStd))
			s.checkTurn(c, key+"state_std", t.StateStd, dt)
		}
		c.Require(t.Legs == nil || s.MotionKeys.Model != linear, key+"legs", `need a state of positions and then velocities: use a motion.model other than "linear"`)
		for j, leg := range t.Legs {
			key := fmt.Sprintf("%slegs[%d].", key, j+1)
			c.Require(leg.From >= 1 && (j == 0 || leg.From > t.Legs[j-1].From), key+"from", "is %d, but steps count from 1 and must rise along the list", leg.From)
			c.Require(leg.TurnRate == 0 || s.Axes >= 2, key+"turn_rate", "needs two axes or more")
			c.Require(math.Abs(leg.TurnRate)*dt < 1, key+"turn_rate", `is %v, in radians, which is a radian or more in a step: if you meant degrees, write "%v deg"`, leg.TurnRate, leg.TurnRate)
		}
	}
	if c.Err != nil {
		return
	}
	s.Targets = s.Lives()
	living := s.Targets
	for _, t := range s.Config.Targets {
		if birth, death := t.Life(&s.Scenario); birth <= death {
			living[0].Flight.Axes = s.Axes
			if t.Waypoints != nil {
				living[0].Course = s.course(t.Waypoints, birth, death)
			}
			living = living[1:]
		}
	}
}
