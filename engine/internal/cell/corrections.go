package cell

import (
	"slices"

	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/world"
)

// correction is a mended fault that changed the numbers of some cells. Its name
// is part of their keys, so their earlier runs are not mixed with later ones.
type correction struct {
	name    string
	applies func(s *world.Setup, filter int) bool
}

// A new correction goes last.
var corrections = []correction{
	{"belief propagation at extreme odds", ofKinds("tpmb", "bg-tpmb", "lmb", "jipda")},
	{"JIPDA's order of exchanges", ofKinds("jipda")},
	{"heavy labelled births", func(s *world.Setup, filter int) bool {
		return ofKinds("glmb", "lmb")(s, filter) && s.Filters[filter].Prune > 0 && slices.ContainsFunc(s.Models[filter].Births, world.IsHeavyBernoulli)
	}},
	{"a broad birth's acceleration", func(s *world.Setup, filter int) bool {
		broad := func(b schema.Birth) bool { return b.Broad }
		told := s.Told[filter].MotionKeys.Model == "ca" && slices.ContainsFunc(schema.ValueOr(s.Filters[filter].AssumedBirths, s.Config.Births), broad)
		drawn := s.Scenario.Truth == schema.Population && s.MotionKeys.Model == "ca" && slices.ContainsFunc(s.Config.Births, broad)
		return s.Scenario.DT != 1 && (told || drawn)
	}},
}

func ofKinds(kinds ...string) func(*world.Setup, int) bool {
	return func(s *world.Setup, filter int) bool { return slices.Contains(kinds, s.Filters[filter].Kind) }
}

// Corrections counts the corrections so far. A manifest notes it.
func Corrections() int { return len(corrections) }

// correctionsOf returns the names of the corrections that concern a filter.
func correctionsOf(s *world.Setup, filter int) []string { return CorrectedSince(s, filter, 0) }

// CorrectedSince returns the names of the corrections that concern a filter, after the first so many.
func CorrectedSince(s *world.Setup, filter, known int) (names []string) {
	for _, c := range corrections[min(max(known, 0), len(corrections)):] {
		if c.applies(s, filter) {
			names = append(names, c.name)
		}
	}
	return names
}
