package schema

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"trajbench/model"
)

// needsPreset refuses a key that takes the layout of the state for granted.
const needsPreset = `need a state of positions and then velocities: use a motion.model other than "linear"`

// CheckTargets checks the listed targets, or the population.
func (t *Truth) CheckTargets() error {
	var c Checker
	cfg, steps := t.cfg, t.cfg.Scenario.Steps
	if cfg.Scenario.Truth == Population {
		const most = maxMeasurements / 2
		states := int(cfg.ExpectedPopulation().States)
		c.Require(len(t.Births) > 0, "birth", `is missing, but scenario.truth = "population" draws its targets from it`)
		c.Require(states <= most, "birth", "would give a population of about %d states in a run, past the limit of %d: "+
			"lower the weights, scenario.survival or scenario.steps", states, most)
		return c.Err
	}
	c.Require(len(cfg.Targets)*steps <= maxMeasurements, "target",
		"has %d entries, which over %d steps are past the limit of %d states", len(cfg.Targets), steps, maxMeasurements)
	for i := 0; i < len(cfg.Targets) && c.Err == nil; i++ {
		t.checkTarget(&c, fmt.Sprintf("target[%d]", i+1), &cfg.Targets[i], cfg.Scenario.DT)
	}
	return c.Err
}

func (p *StateSpace) checkTarget(c *Checker, key string, t *Target, dt float64) {
	if t.Waypoints != nil {
		c.Require(t.State == nil && t.At == nil && t.StateStd == nil && t.Legs == nil, key+".waypoints",
			"take the place of state, at, state_std and legs: remove those")
		c.Require(p.MotionKeys.Model != Linear, key+".waypoints", needsPreset)
		c.waypoints(key+".waypoints", t.Waypoints, p.Axes)
	} else {
		c.Require(t.State != nil, key, "has no state: add one, or waypoints")
		p.checkLength(c, key+".state", t.State)
		p.checkTurn(c, key+".state", t.State, dt)
	}
	birth := ValueOr(t.Birth, 1)
	death, at := ValueOr(t.Death, birth), ValueOr(t.At, birth)
	c.Require(birth >= 1, key+".birth", "is %d, but steps count from 1", birth)
	c.Require(death >= birth, key+".death",
		"is %d, before its birth at step %d: death is the last step alive", death, birth)
	c.Schedule(key+".pd", t.PD, 1)
	c.Require(at >= 1 && at <= MaxSteps, key+".at", "is %d, but must be a step from 1 to %d", at, MaxSteps)
	if c.Err == nil && at > birth {
		p.checkRunningBack(c, key+".at", at-birth, dt)
	}
	if t.StateStd != nil && p.checkLength(c, key+".state_std", t.StateStd) {
		c.deviations(key+".state_std", t.StateStd)
		p.checkTurn(c, key+".state_std", t.StateStd, dt)
	}
	p.checkAngles(c, &t.written, key, "state", "state_std")
	p.checkLegs(c, key+".legs", t.Legs, dt)
}

// checkRunningBack requires that a state can be taken so many steps into the past.
func (p *StateSpace) checkRunningBack(c *Checker, key string, steps int, dt float64) {
	f := p.MotionKeys.Over(p.Axes, dt).F
	if f == nil { // A turn can always be undone.
		return
	}
	var back mat.Dense
	if c.Require(back.Inverse(f) == nil, key,
		"is after the birth, but motion.F has no inverse to run back with: give the state at the birth") {
		back.Pow(&back, steps)
		c.Require(mat.Norm(&back, 1) < 1e50, key,
			"is so long after the birth that running motion.F back overflows: give an earlier state")
	}
}

func (p *StateSpace) checkLegs(c *Checker, key string, legs []Leg, dt float64) {
	c.Require(legs == nil || p.MotionKeys.Model != Linear, key, needsPreset)
	for i, leg := range legs {
		at := fmt.Sprintf("%s[%d].", key, i+1)
		c.Require(leg.From >= 1 && (i == 0 || leg.From > legs[i-1].From), at+"from",
			"is %d, but steps count from 1 and must rise along the list", leg.From)
		c.Require(leg.TurnRate == 0 || p.Axes >= 2, at+"turn_rate", "needs two axes or more")
		c.Require(math.Abs(leg.TurnRate)*dt < 1, at+"turn_rate",
			`is %v, in radians, which is a radian or more in a step: if you meant degrees, write "%[1]v deg"`, leg.TurnRate)
	}
}

// PopulationSize is the expected size of a run's population.
type PopulationSize struct {
	Alive  float64 // the most targets at one step
	Held   float64 // the most states that belong to living targets at one step
	States float64 // in all
}

// ExpectedPopulation follows the mean number of targets through the births and the deaths.
func (cfg *Config) ExpectedPopulation() (size PopulationSize) {
	var alive, held float64
	for step := 1; step <= cfg.Scenario.Steps; step++ {
		length := cfg.Scenario.Length(step)
		survival := math.Pow(cfg.Scenario.TrueSurvival(), length)
		alive *= survival
		for _, b := range cfg.Births {
			alive += b.Weight.At(step) * model.BirthsOver(cfg.Scenario.TrueSurvival(), length)
		}
		held = held*survival + alive
		size = PopulationSize{max(size.Alive, alive), max(size.Held, held), size.States + alive}
	}
	return size
}
