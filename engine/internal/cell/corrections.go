package cell

import (
	"math"
	"slices"
	"strconv"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/world"
	"trajbench/model"
)

// correction is a mended fault that changed some numbers.
//
// If it changed a filter's runs, its name is part of the keys of the cells that it applies to.
// If it changed one measure, it is a word that the records of that measure must hold.
// Either way, earlier runs are not mixed with later ones. If it changed only
// a measure's formula, the stored sums still serve, and the user is told.
type correction struct {
	name             string
	applies          func(s *world.Setup, filter int) bool
	measure, formula *measure.Measure
}

// A new correction goes last.
var corrections = []correction{
	{name: "belief propagation at extreme odds", applies: ofKinds("tpmb", "bg-tpmb", "lmb", "jipda")},
	{name: "JIPDA's order of exchanges", applies: ofKinds("jipda")},
	{name: "heavy labelled births", applies: func(s *world.Setup, filter int) bool {
		return ofKinds("glmb", "lmb")(s, filter) && s.Filters[filter].Prune > 0 && slices.ContainsFunc(s.Models[filter].Births, world.IsHeavyBernoulli)
	}},
	{name: "a broad birth's acceleration", applies: func(s *world.Setup, filter int) bool {
		broad := func(b schema.Birth) bool { return b.Broad }
		told := s.Told[filter].MotionKeys.Model == "ca" && slices.ContainsFunc(schema.ValueOr(s.Filters[filter].AssumedBirths, s.Config.Births), broad)
		drawn := s.Scenario.Truth == schema.Population && s.MotionKeys.Model == "ca" && slices.ContainsFunc(s.Config.Births, broad)
		return s.Scenario.DT != 1 && (told || drawn)
	}},
	{name: "the pairs of NEES", measure: measure.NEES},
	{name: "the fragmentations at a step with no estimate", measure: measure.Fragmentations},
	{name: "the meaning of spuriousness", formula: measure.Spuriousness},
	{name: "the meaning of ambiguity", formula: measure.Ambiguity},
	{name: "births over a gap", applies: hasBirthsOverAGap},
	{name: "learning clutter under a beam", applies: learnsClutterUnderABeam},
	{name: "clutter generators over a gap", applies: countsGeneratorsOverAGap},
	{name: "states that no measurement informed", applies: hasBroadBirth},
}

// longestStep returns its length over dt.
func longestStep(sc *schema.Scenario) float64 {
	longest := 1.0
	for step := 2; sc.IsUneven() && step <= sc.Steps; step++ {
		longest = max(longest, sc.Length(step))
	}
	return longest
}

// runsOurFilter reports whether a cell may run a built-in filter, as a plug-in can do.
func runsOurFilter(f *schema.Filter) bool { return f.Traits.HasComponents() || f.Traits.Registered() }

func hasBirthsOverAGap(s *world.Setup, filter int) bool {
	sc, f := &s.Scenario, &s.Filters[filter]
	longest := longestStep(sc)
	if sc.Truth == schema.Population && model.BirthsOver(sc.TrueSurvival(), longest) != longest {
		return true
	}
	for _, sensor := range s.Models[filter].Sensors {
		longest = max(longest, sensor.BirthPeriod/sc.DT)
	}
	return runsOurFilter(f) && model.BirthsOver(f.Survival, longest) != longest
}

func learnsClutterUnderABeam(s *world.Setup, filter int) bool {
	if f := &s.Filters[filter]; !runsOurFilter(f) || !f.LearnClutter {
		return false
	}
	return slices.ContainsFunc(s.Told[filter].Stations, func(station world.Station) bool {
		for step := 1; station.Keys.ScanPeriod != nil && step <= s.Scenario.Steps; step++ {
			if !station.ArcAt(&s.Scenario, step).IsWhole() {
				return true
			}
		}
		return false
	})
}

func countsGeneratorsOverAGap(s *world.Setup, filter int) bool {
	const leastSurvival = 1e-6 // as in filters/internal/phd
	f := &s.Filters[filter]
	counts := runsOurFilter(f) && f.LearnClutter && (f.Traits.Registered() || f.Reads("max_generators"))
	return counts && math.Pow(f.Survival, longestStep(&s.Scenario)) < leastSurvival
}

func hasBroadBirth(s *world.Setup, filter int) bool {
	f, m := &s.Filters[filter], &s.Models[filter]
	irregular := m.Sensors != nil || m.Dynamics != nil
	broad := slices.ContainsFunc(m.Births, func(b model.Gaussian) bool { return b.Broad })
	return irregular && broad && (runsOurFilter(f) || f.Traits.SeesTruth)
}

func ofKinds(kinds ...string) func(*world.Setup, int) bool {
	return func(s *world.Setup, filter int) bool { return slices.Contains(kinds, s.Filters[filter].Kind) }
}

// Corrections counts the corrections so far. A manifest notes it.
func Corrections() int { return len(corrections) }

func since(known int) []correction { return corrections[min(max(known, 0), len(corrections)):] }

// KeysChangedSince reports whether any cell may have another key than it had after so many corrections.
func KeysChangedSince(known int) bool {
	return slices.ContainsFunc(since(known), func(c correction) bool { return c.applies != nil })
}

// MeasuresCorrectedSince returns the names of the corrections to some measures, after the first so many.
func MeasuresCorrectedSince(requests []measure.Request, known int) (names []string) {
	for _, c := range since(known) {
		if measure.Has(requests, c.measure) {
			names = append(names, c.name)
		}
	}
	return names
}

// FormulasCorrectedSince is MeasuresCorrectedSince for the corrections that need no run again.
func FormulasCorrectedSince(requests []measure.Request, known int) (names []string) {
	for _, c := range since(known) {
		if measure.Has(requests, c.formula) {
			names = append(names, c.name)
		}
	}
	return names
}

// correctedWords returns a word for each of the first so many corrections that concerns a plan's measures.
func correctedWords(plan *measure.Plan, known int) (words []string) {
	for i, c := range corrections {
		if i < known && measure.Has(plan.Requests, c.measure) {
			words = append(words, "corrected="+strconv.Itoa(i+1))
		}
	}
	return words
}

// correctionsOf returns the names of the corrections that concern a filter.
func correctionsOf(s *world.Setup, filter int) []string { return CorrectedSince(s, filter, 0) }

// CorrectedSince returns the names of the corrections that concern a filter, after the first so many.
func CorrectedSince(s *world.Setup, filter, known int) (names []string) {
	for _, c := range since(known) {
		if c.applies != nil && c.applies(s, filter) {
			names = append(names, c.name)
		}
	}
	return names
}
