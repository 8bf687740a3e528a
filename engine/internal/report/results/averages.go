package results

import (
	"fmt"
	"slices"

	"trajbench/engine/internal/measure"
)

// The words that say how a measure's value was averaged.

// Heading names a measure's value in a few words, as in "mean RMS TM".
func (r *Results) Heading(m *measure.Measure) string { return r.averaged(m, m.Label) }

// Brief is Heading with the unit and the steps.
func (r *Results) Brief(m *measure.Measure) string { return r.WithUnit(r.Heading(m), m) + r.Span(m) }

// Phrase names a measure's value in a sentence, with its unit and its steps.
func (r *Results) Phrase(m *measure.Measure) string {
	return r.WithUnit(r.averaged(m, m.Title), m) + r.Span(m)
}

func (r *Results) averaged(m *measure.Measure, name string) string {
	if m.IsDistance() {
		return r.Plan.Average.Adjective() + " " + name
	}
	return name
}

// Span is "" unless metric.steps is given. Then it says which steps a measure's value is over.
func (r *Results) Span(m *measure.Measure) string {
	switch steps := r.steps(); {
	case steps == "steps":
		return ""
	case m.Whole:
		return " over the whole run"
	default:
		return " over " + steps
	}
}

func (r *Results) steps() string {
	switch {
	case slices.Contains(r.SweptKeys(), "metric.steps"):
		return "the steps in metric.steps"
	case r.Plan.Steps.IsAll():
		return "steps"
	}
	return fmt.Sprintf("steps %d to %d", r.Plan.Steps.First, r.Plan.Steps.Last)
}

// Definition is Phrase with the average spelt out.
func (r *Results) Definition(m *measure.Measure) string {
	if !m.IsDistance() {
		return r.Phrase(m)
	}
	forms := [...]string{
		measure.MeanOfRMS: "mean over %s of the RMS %s",
		measure.Mean:      "mean over runs and %s of the %s",
		measure.RMS:       "RMS over runs and %s of the %s",
	}
	return r.WithUnit(fmt.Sprintf(forms[r.Plan.Average], r.steps(), m.Title), m)
}

// Gloss is a sentence that defines a measure's short name. There is none if the name says it all.
func (r *Results) Gloss(m *measure.Measure) []string {
	if !m.IsDistance() && r.Span(m) == "" {
		return nil
	}
	return []string{Capital(m.Label) + " here is the " + r.Definition(m) + "."}
}

// OfOneRun is Phrase for the value that a single run has.
func (r *Results) OfOneRun(m *measure.Measure) string {
	if !m.IsDistance() {
		return r.Phrase(m)
	}
	return r.WithUnit(fmt.Sprintf("%s over %s of the %s", r.Plan.PerRun().Average.Adjective(), r.steps(), m.Title), m)
}
