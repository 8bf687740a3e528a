package schema

import (
	"slices"
	"sort"

	"trajbench/engine/internal/datafile"
	"trajbench/model"
	"trajbench/truth"
)

// Population is the truth that each run draws from the births.
const Population = "population"

func (cfg *Config) checkScenario(c *Checker) {
	sc := &cfg.Scenario
	c.Require(cfg.Seed >= 0, "seed", "is %d, but must be at least 0", cfg.Seed)
	sc.checkClock(c)

	drawn, fromFile := sc.Truth == Population, sc.TruthFile != ""
	c.OneOf("scenario.truth", sc.Truth, "noiseless", "fixed", "random", Population)
	c.Require(sc.Survival == nil || drawn, "scenario.survival",
		`needs scenario.truth = "population": the filters' own is tracking.survival`)
	c.Between("scenario.survival", sc.TrueSurvival(), 0, 1)
	c.Require(!drawn || !fromFile, "scenario.truth",
		"is a population, but there is also a scenario.truth_file: remove one")
	c.Require(!drawn || !cfg.Report.PD, "report.pd", "needs the same targets in every run: remove it, or the population")

	c.Require(len(sc.Region) >= 1 && len(sc.Region) <= datafile.MaxDim, "scenario.region",
		"has %d axes, but needs 1 to %d, each as [low, high]", len(sc.Region), datafile.MaxDim)
	for _, axis := range sc.Region {
		c.Require(axis[1]-axis[0] >= leastWidth, "scenario.region", "has the axis %v, but low must be below high", axis)
	}
	c.Require(!fromFile || len(cfg.Targets) == 0, "scenario.truth_file",
		"is given as well as targets: remove it, or add target = []")
	c.Require(!fromFile || !cfg.Report.PD, "report.pd", "needs simulated targets: remove it, or scenario.truth_file")
}

// Lives returns the listed targets. A shorter scenario cuts lives short, and
// leaves out later births. A target's PD is nil unless it has one of its own.
func (cfg *Config) Lives() (targets []truth.Target) {
	for _, t := range cfg.Targets {
		out := truth.Target{State: t.State, PD: t.PD, At: ValueOr(t.At, 0), Spread: t.StateStd}
		out.Birth, out.Death = t.Life(&cfg.Scenario)
		out.Flight.DT = cfg.Scenario.DT
		for _, leg := range t.Legs {
			out.Flight.Legs = append(out.Flight.Legs, truth.Leg(leg))
		}
		if out.Birth <= out.Death && cfg.Scenario.Truth != Population {
			targets = append(targets, out)
		}
	}
	return targets
}

// TrueSurvival returns the probability that a target of a population lives one more step.
func (s *Scenario) TrueSurvival() float64 { return ValueOr(s.Survival, 0.99) }

// mostManoeuvring bounds the targets whose modes are recorded.
const mostManoeuvring = 6

// Manoeuvring returns the targets whose modes are recorded, from 0: the first
// few that have legs, or else the first.
func (cfg *Config) Manoeuvring() (targets []int) {
	for i, t := range cfg.Targets {
		if len(t.Legs) > 0 && len(targets) < mostManoeuvring {
			targets = append(targets, i)
		}
	}
	if targets == nil && len(cfg.Targets) > 0 {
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

// ValueOr returns an optional key's value, or else the fallback.
func ValueOr[T any](p *T, fallback T) T {
	if p != nil {
		return *p
	}
	return fallback
}

// Life returns a target's first and last step. By default one with waypoints lives from the first to the last.
func (t *Target) Life(s *Scenario) (birth, death int) {
	birth, death = 1, s.Steps
	if len(t.Waypoints) > 0 {
		const rounding = 1e-9
		stepsBefore := func(time float64) int { return sort.Search(s.Steps, func(k int) bool { return s.Time(k+1) >= time }) }
		birth = stepsBefore(t.Waypoints[0].Time-rounding*s.DT) + 1
		death = stepsBefore(t.Waypoints[len(t.Waypoints)-1].Time + rounding*s.DT)
	}
	return ValueOr(t.Birth, birth), min(ValueOr(t.Death, death), s.Steps)
}

// HasOwnRegion reports whether scenario.region is other than the default.
func (s *Scenario) HasOwnRegion() bool { return !slices.Equal(s.Region, usualRegion) }

// usualRegion is that of defaults.toml.
var usualRegion = model.Region{{-2000, 2000}, {0, 2000}}
