package experiment

import (
	"math"
	"slices"
)

// advise warns of settings that are allowed but are likely to mislead.
func (s *Setup) advise(e *Experiment, most int) {
	if s.Scenario.TruthFile != "" && s.recording.steps != s.Scenario.Steps {
		e.warn("%s ends at step %d, but scenario.steps is %d: set it to %d to use just the recording", s.Scenario.TruthFile, s.recording.steps, s.Scenario.Steps, s.recording.steps)
	}
	s.adviseOnScale(e)
	if late := len(s.Config.Targets) - len(s.Targets); late > 0 {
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
		overridden := func(entry any) bool { return reaches(entry.(tree), a.path[1:]) }
		if a.path[0] == "tracking" && len(a.path) > 1 && slices.ContainsFunc(entries, overridden) {
			e.warn("%s is swept, but a filter sets it too, and keeps its own value at every point", a.Key)
		}
	}
}

// adviseOnScale compares the region, the cut-off and the recording.
func (s *Setup) adviseOnScale(e *Experiment) {
	region, c, r := s.Scenario.Region, s.Metric.C, s.recording
	if r.table != nil {
		if key, _ := keyOf(region, c); !r.checked[key] && len(r.checked) < 4 {
			r.checked[key] = true
			r.table.CheckRegion("scenario.region", region, region.Contains)
			r.table.CheckCutoff("metric.c", c)
		}
		return
	}
	across := 0.0
	for _, axis := range region {
		across = math.Hypot(across, axis[1]-axis[0])
	}
	if across < c && len(s.Targets) > 1 {
		e.warn("metric.c = %v covers the whole of scenario.region, so any track can match any other and the metric is slow: lower it, or check the units", c)
	}
}
