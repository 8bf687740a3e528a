package cell

import (
	"slices"
	"strconv"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/world"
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
