package experiment

import (
	"fmt"
	"math"
	"slices"
)

// advise warns of settings that are allowed but are likely to mislead.
func (s *Setup) advise(e *Experiment, most int) {
	if s.Scenario.TruthFile != "" && s.recording.steps != s.Scenario.Steps {
		e.warn("%s ends at step %d, but scenario.steps is %d: set it to %d to use just the recording", s.Scenario.TruthFile, s.recording.steps, s.Scenario.Steps, s.recording.steps)
	}
	s.adviseOnScale(e)
	s.adviseOnRadar(e)
	s.adviseOnStreaks(e)
	s.adviseOnBirths(e)
	if late := len(s.Config.Targets) - len(s.Targets); late > 0 && s.Scenario.Truth == Population {
		e.warn("the truth is a population, so the %d listed targets are not used: add target = []", late)
	} else if late > 0 {
		e.warn("%d targets have their birth after the last step, %d, and never appear", late, s.Scenario.Steps)
	}
	highestRate := 0.0
	for _, r := range s.Config.Clutter.Rate {
		highestRate = max(highestRate, r.Value)
	}
	for _, f := range s.Filters {
		if f.Kind == KindExternal {
			continue
		}
		if f.Reads("max_cardinality") && float64(most) >= min(0.8*float64(f.MaxCardinality), float64(f.MaxCardinality-2)) {
			e.warn("up to %d targets are alive at once, which is near or past max_cardinality = %d of %q: raise tracking.max_cardinality", most, f.MaxCardinality, f.Name)
		}
		if f.Reads("max_components") && 2*most > f.MaxComponents {
			e.warn("up to %d targets are alive at once, which leaves little room in max_components = %d of %q: raise tracking.max_components", most, f.MaxComponents, f.Name)
		}
		if f.Reads("max_generators") && 3*highestRate > float64(f.MaxGenerators) {
			e.warn("a clutter rate of %v may need more than max_generators = %d of %q: raise it to three times the rate", highestRate, f.MaxGenerators, f.Name)
		}
	}
	entries, _ := e.values["filter"].([]any)
	for _, a := range e.Sweep {
		if a.Key == "detection.pd" && s.Detection.ByRange != nil {
			e.warn("%s is swept, but detection.by_range takes its place: remove one", a.Key)
		}
		overridden := func(entry any) bool { return reaches(entry.(tree), a.path[1:]) }
		if a.path[0] == "tracking" && len(a.path) > 1 && slices.ContainsFunc(entries, overridden) {
			e.warn("%s is swept, but a filter sets it too, and keeps its own value at every point", a.Key)
		}
	}
}

// adviseOnScale compares the region, the cut-off and the recording.
func (s *Setup) adviseOnScale(e *Experiment) {
	region, c, r := s.Region, s.Metric.C, s.recording
	if r.table != nil {
		if key, _ := keyOf(region, c); !r.checked[key] && len(r.checked) < 4 {
			r.checked[key] = true
			if radar, ok := s.SensorKeys.Radar(); ok {
				z := make([]float64, 2)
				r.table.CheckRegion("sensor.coverage", region, func(point []float64) bool {
					radar.Apply(z, point)
					return s.Physics.Sensor.Fold(z, region)
				})
			} else {
				r.table.CheckRegion("scenario.region", region, region.Contains)
			}
			r.table.CheckCutoff("metric.c", c)
		}
		return
	}
	across := 0.0
	for _, axis := range region {
		across = math.Hypot(across, axis[1]-axis[0])
	}
	if across < c && len(s.Targets) > 1 {
		e.warn("metric.c = %v covers the whole region, so any track can match any other and the metric is slow: lower it, or check the units", c)
	}
}

// adviseOnRadar warns of noise and births that a linearisation cannot follow.
func (s *Setup) adviseOnRadar(e *Experiment) {
	for i, p := range s.Told {
		radar, ok := p.SensorKeys.Radar()
		if !ok {
			return
		}
		if std := p.SensorKeys.BearingStd; std > 0.2 {
			e.warn(`bearing_std is %.3g radians, which is %.0f degrees: if you meant degrees, write "%.3g deg"`, std, std/degree, std)
		}
		for j, b := range valueOr(s.Filters[i].AssumedBirths, s.Config.Births) {
			if b.Broad {
				continue
			}
			var std float64
			if b.Covariance != nil {
				std = math.Sqrt(max(b.Covariance[0][0], b.Covariance[1][1]))
			} else {
				std = max(b.Std[0], b.Std[1])
			}
			if r := math.Hypot(b.Mean[0]-radar.X, b.Mean[1]-radar.Y); std > r/3 && s.Filters[i].Kind != KindExternal {
				e.warn("%s has a deviation of %.4g at a range of %.4g, too wide for a radar's measurements to be linearised, so it may start no track: use several narrower births, or broad = true", fmt.Sprintf("birth[%d]", j+1), std, r)
			}
		}
	}
}
