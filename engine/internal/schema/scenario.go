package schema

import (
	"slices"

	"trajbench/model"
	"trajbench/truth"
)

// Population is the truth that each run draws from the births.
const Population = "population"

// Lives returns the listed targets. A shorter scenario cuts lives short, and
// leaves out later births. A target's PD is nil if it depends on the range.
func (cfg *Config) Lives() (targets []truth.Target) {
	steps := cfg.Scenario.Steps
	for _, t := range cfg.Targets {
		out := truth.Target{State: t.State, Birth: ValueOr(t.Birth, 1), Death: min(ValueOr(t.Death, steps), steps), PD: t.PD, At: ValueOr(t.At, 0), Spread: t.StateStd}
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
func (s *Scenario) TrueSurvival() float64 { return ValueOr(s.Survival, 0.99) }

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

// mostManoeuvring bounds the targets whose modes are recorded.
const mostManoeuvring = 6

// Manoeuvring returns the targets whose modes are recorded, from 0: the first
// few that have legs, or else the first.
func (c *Config) Manoeuvring() (targets []int) {
	for i, t := range c.Targets {
		if len(t.Legs) > 0 && len(targets) < mostManoeuvring {
			targets = append(targets, i)
		}
	}
	if targets == nil && len(c.Targets) > 0 {
		return []int{0}
	}
	return targets
}

// Manoeuvres reports whether a target turns or accelerates on its way to a step.
func (t *Target) Manoeuvres(step int) (does bool) {
	for _, leg := range t.Legs {
		if leg.From < step {
			does = leg.TurnRate != 0 || leg.Acceleration != 0
		}
	}
	return does
}

// Radar returns the sensor's geometry, if it measures range and bearing.
func (s *Sensor) Radar() (_ model.Polar, ok bool) {
	at := append(slices.Clone(s.Position), 0, 0)
	return model.Polar{X: at[0], Y: at[1], StateSize: 2}, s.Model == "range-bearing"
}

// ValueOr returns an optional key's value, or else the fallback.
func ValueOr[T any](p *T, fallback T) T {
	if p != nil {
		return *p
	}
	return fallback
}
