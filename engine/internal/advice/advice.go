// Package advice warns of settings that are allowed, but are likely to mislead.
package advice

import (
	"fmt"
	"math"
	"slices"

	"trajbench/engine/internal/input"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// Adviser looks at each point of one experiment.
type Adviser struct {
	first *schema.Config
	swept []string
	warn  input.Warn // drops repeats

	wanted []reader
	read   map[reader]bool

	compared map[string]bool // the regions and cut-offs that a recording was compared with
}

// New returns the Adviser of an experiment, given its first point and its swept keys.
func New(first *schema.Config, swept []string, warn input.Warn) *Adviser {
	a := &Adviser{first: first, swept: swept, warn: input.Once(warn), read: map[reader]bool{}, compared: map[string]bool{}}
	a.wanted = a.asked()
	return a
}

// Point advises on one point, at which at most so many targets are alive at once.
func (a *Adviser) Point(s *world.Setup, most int) {
	if r := s.Recording; r != nil && r.Steps != s.Scenario.Steps {
		a.warn("%s ends at step %d, but scenario.steps is %d: set it to %d to use just the recording", s.Scenario.TruthFile, r.Steps, s.Scenario.Steps, r.Steps)
	}
	a.noteReaders(s.Filters)
	a.onScale(s)
	a.onRadar(s)
	a.onSensors(s)
	a.onStreaks(s)
	a.onBirths(s)
	a.onRegion(s)
	if late := len(s.Config.Targets) - len(s.Targets); late > 0 && s.Scenario.Truth == schema.Population {
		a.warn("the truth is a population, so the %d listed targets are not used: add target = []", late)
	} else if late > 0 {
		a.warn("%d targets have their birth after the last step, %d, and never appear", late, s.Scenario.Steps)
	}
	highestRate := 0.0
	for i := range s.Stations {
		highestRate = max(highestRate, s.Stations[i].HighestRate())
	}
	for _, f := range s.Filters {
		if !f.Traits.HasComponents() {
			continue
		}
		if f.Reads("max_cardinality") && float64(most) >= min(0.8*float64(f.MaxCardinality), float64(f.MaxCardinality-2)) {
			a.warn("up to %d targets are alive at once, which is near or past max_cardinality = %d of %q: raise tracking.max_cardinality", most, f.MaxCardinality, f.Name)
		}
		if f.Reads("max_components") && 2*most > f.MaxComponents {
			a.warn("up to %d targets are alive at once, which leaves little room in max_components = %d of %q: raise tracking.max_components", most, f.MaxComponents, f.Name)
		}
		if f.Reads("max_generators") && 3*highestRate > float64(f.MaxGenerators) {
			a.warn("a clutter rate of %v may need more than max_generators = %d of %q: raise it to three times the rate", highestRate, f.MaxGenerators, f.Name)
		}
	}
	if slices.Contains(a.swept, "detection.pd") && s.Detection.ByRange != nil {
		a.warn("detection.pd is swept, but detection.by_range takes its place: remove one")
	}
}

// onScale compares the region, the cut-off and the recording.
func (a *Adviser) onScale(s *world.Setup) {
	first := &s.Stations[0]
	region, c, r := first.Region, s.Metric.C, s.Recording
	if r != nil {
		if key := fmt.Sprint(s.Scenario.TruthFile, region, c); !a.compared[key] && len(a.compared) < 4 {
			a.compared[key] = true
			if sensor := first.Sensor.Copy(); sensor.Function != nil && len(s.Stations) == 1 && !first.Keys.Moves() {
				z := make([]float64, len(region))
				r.Table.CheckRegion("sensor.coverage", region, func(point []float64) bool {
					sensor.Function.Apply(z, point)
					return sensor.Fold(z, region)
				})
			} else if len(s.Stations) == 1 && sensor.Function == nil {
				r.Table.CheckRegion("scenario.region", region, region.Contains)
			}
			r.Table.CheckCutoff("metric.c", c)
		}
		return
	}
	across := 0.0
	for _, axis := range region {
		across = math.Hypot(across, axis[1]-axis[0])
	}
	if across < c && len(s.Targets) > 1 && len(s.Stations) == 1 && (first.Sensor.H != nil || first.Measures(model.Range)) {
		a.warn("metric.c = %v covers the whole region, so any track can match any other and the metric is slow: lower it, or check the units", c)
	}
}
