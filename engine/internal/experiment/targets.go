package experiment

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/truth"
)

// Population is the truth that each run draws from the births.
const Population = "population"

func (s *Setup) buildTargets(c *checker) {
	steps, dt := s.Scenario.Steps, s.Scenario.DT
	if s.Scenario.Truth == Population {
		states := s.peak().states
		c.require(len(s.Births) > 0, "birth", `is missing, but scenario.truth = "population" draws its targets from it`)
		c.require(states <= maxMeasurements/2, "birth", "would give a population of about %d states in a run, past the limit of %d: lower the weights, scenario.survival or scenario.steps", states, maxMeasurements/2)
		return
	}
	c.require(len(s.Config.Targets)*steps <= maxMeasurements, "target", "has %d entries, which over %d steps are past the limit of %d states", len(s.Config.Targets), steps, maxMeasurements)
	for i, t := range s.Config.Targets {
		key, birth := fmt.Sprintf("target[%d].", i+1), valueOr(t.Birth, 1)
		c.length(key+"state", t.State, s.stateSize, s.stateLayout())
		s.checkTurn(c, key+"state", t.State, dt)
		c.require(birth >= 1, key+"birth", "is %d, but steps count from 1", birth)
		c.require(valueOr(t.Death, birth) >= birth, key+"death", "is %d, before its birth at step %d: death is the last step alive", valueOr(t.Death, birth), birth)
		c.schedule(key+"pd", t.PD, 1)
		at := valueOr(t.At, birth)
		c.require(at >= 1 && at <= MaxSteps, key+"at", "is %d, but must be a step from 1 to %d", at, MaxSteps)
		if at > birth && s.Physics.Motion.F != nil {
			var back mat.Dense
			if c.require(back.Inverse(s.Physics.Motion.F) == nil, key+"at", "is after the birth, but motion.F has no inverse to run back with: give the state at the birth") {
				back.Pow(&back, at-birth)
				c.require(mat.Norm(&back, 1) < 1e50, key+"at", "is so long after the birth that running motion.F back overflows: give an earlier state")
			}
		}
		if t.StateStd != nil && c.length(key+"state_std", t.StateStd, s.stateSize, s.stateLayout()) {
			c.require(slices.Min(t.StateStd) >= 0, key+"state_std", "holds %v, but a standard deviation must be at least 0", slices.Min(t.StateStd))
			s.checkTurn(c, key+"state_std", t.StateStd, dt)
		}
		c.require(t.Legs == nil || s.MotionKeys.Model != linear, key+"legs", `need a state of positions and then velocities: use a motion.model other than "linear"`)
		for j, leg := range t.Legs {
			key := fmt.Sprintf("%slegs[%d].", key, j+1)
			c.require(leg.From >= 1 && (j == 0 || leg.From > t.Legs[j-1].From), key+"from", "is %d, but steps count from 1 and must rise along the list", leg.From)
			c.require(leg.TurnRate == 0 || s.axes() >= 2, key+"turn_rate", "needs two axes or more")
			c.require(math.Abs(leg.TurnRate)*dt < 1, key+"turn_rate", `is %v, in radians, which is a radian or more in a step: if you meant degrees, write "%v deg"`, leg.TurnRate, leg.TurnRate)
		}
	}
	s.Targets = s.Lives()
	for i := range s.Targets {
		s.Targets[i].Flight.Axes = s.axes()
	}
}

// Lives returns the listed targets. A shorter scenario cuts lives short, and
// leaves out later births. A target's PD is nil if it depends on the range.
func (cfg *Config) Lives() (targets []truth.Target) {
	steps := cfg.Scenario.Steps
	for _, t := range cfg.Targets {
		out := truth.Target{State: t.State, Birth: valueOr(t.Birth, 1), Death: min(valueOr(t.Death, steps), steps), PD: t.PD, At: valueOr(t.At, 0), Spread: t.StateStd}
		if t.PD == nil && cfg.Detection.ByRange == nil {
			out.PD = cfg.Detection.PD
		}
		out.Flight.DT = cfg.Scenario.DT
		for _, leg := range t.Legs {
			out.Flight.Legs = append(out.Flight.Legs, truth.Leg(leg))
		}
		if out.Birth <= steps && cfg.Scenario.Truth != Population {
			targets = append(targets, out)
		}
	}
	return targets
}

// TrueSurvival returns the chance that a target of a population lives one more step.
func (s *Scenario) TrueSurvival() float64 { return valueOr(s.Survival, 0.99) }

// AtRange returns the true detection probability at a distance from the sensor.
func (d *Detection) AtRange(r float64) float64 {
	table := d.ByRange
	for i, next := range table {
		if r <= next[0] {
			if i == 0 {
				return next[1]
			}
			return table[i-1][1] + (next[1]-table[i-1][1])*(r-table[i-1][0])/(next[0]-table[i-1][0])
		}
	}
	return table[len(table)-1][1]
}

func (s *Setup) checkDetection(c *checker) {
	c.schedule("detection.pd", s.Detection.PD, 1)
	table := s.Detection.ByRange
	c.require(table == nil || len(table) > 0, "detection.by_range", "is empty: give [range, pd] pairs, as in [[500, 0.98], [2000, 0.6]]")
	for i, row := range table {
		c.require(row[0] >= 0 && (i == 0 || row[0] > table[i-1][0]), "detection.by_range", "has the range %v, but ranges must rise from at least 0", row[0])
		c.require(row[1] >= 0 && row[1] <= 1, "detection.by_range", "has the pD %v, but each pair is [range, pd], with pd between 0 and 1", row[1])
	}
	c.require(s.SensorKeys.Position == nil || s.SensorKeys.Model == rangeBearing || table != nil, "sensor.position",
		`has no effect: set sensor.model = "range-bearing", or give detection.by_range`)
}
