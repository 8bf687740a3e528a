package experiment

import (
	"slices"

	"trajbench/model"
)

// correction is a mended fault that changed the numbers of some cells. Its name
// is part of their keys, so their earlier runs are not mixed with later ones.
type correction struct {
	name    string
	applies func(s *Setup, filter int) bool
}

var corrections = []correction{
	{"belief propagation at extreme odds", ofKinds("tpmb", "bg-tpmb", "lmb", "jipda")},
	{"JIPDA's order of exchanges", ofKinds("jipda")},
	{"heavy labelled births", func(s *Setup, filter int) bool {
		return ofKinds("glmb", "lmb")(s, filter) && s.Filters[filter].Prune > 0 && slices.ContainsFunc(s.Models[filter].Births, isHeavyBernoulli)
	}},
	{"a broad birth's acceleration", func(s *Setup, filter int) bool {
		broad := func(b Birth) bool { return b.Broad }
		told := s.Told[filter].MotionKeys.Model == accelerating && slices.ContainsFunc(valueOr(s.Filters[filter].AssumedBirths, s.Config.Births), broad)
		drawn := s.Scenario.Truth == Population && s.MotionKeys.Model == accelerating && slices.ContainsFunc(s.Config.Births, broad)
		return s.Scenario.DT != 1 && (told || drawn)
	}},
}

func ofKinds(kinds ...string) func(*Setup, int) bool {
	return func(s *Setup, filter int) bool { return slices.Contains(kinds, s.Filters[filter].Kind) }
}

// isHeavyBernoulli reports whether a birth often starts two targets in a step, yet could be one Bernoulli.
func isHeavyBernoulli(b model.Gaussian) bool {
	heavy := func(c model.Change) bool { return c.Value > 0.1 && c.Value < 1 }
	return !b.Broad && slices.ContainsFunc(append(model.Constant(b.Weight), b.Schedule...), heavy)
}

// corrected returns the names of the corrections that concern a filter.
func (s *Setup) corrected(filter int) (names []string) {
	for _, c := range corrections {
		if c.applies(s, filter) {
			names = append(names, c.name)
		}
	}
	return names
}
