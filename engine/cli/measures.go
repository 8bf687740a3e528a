package cli

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/input"
	"trajbench/engine/internal/measure"
	"trajbench/model"
	"trajbench/tm"
)

// measured is a measure of two files. Its value is NaN if it cannot be had.
type measured struct {
	*measure.Measure
	value float64
}

func (s *scorer) setSteps(text string) error {
	a, b, _ := strings.Cut(text, ",")
	first, errA := strconv.Atoi(strings.TrimSpace(a))
	last, errB := strconv.Atoi(strings.TrimSpace(b))
	if errA != nil || errB != nil || first < 1 || last < first || last > datafile.MaxSteps {
		return fmt.Errorf("give the first step and the last, from 1 to %d, as in 1,100", datafile.MaxSteps)
	}
	s.steps = measure.Steps{First: first, Last: last}
	return nil
}

// asExperiment reports whether some flag asks for the files to be scored as a run of an experiment, from step 1.
func (s *scorer) asExperiment() bool { return s.average != "" || !s.steps.IsAll() || s.window > 0 }

// settleAveraging checks those flags, and adds the measures that they imply.
func (s *scorer) settleAveraging() error {
	if err := checkChoice("-average", cmp.Or(s.average, measure.AverageNames[0]), measure.AverageNames...); err != nil {
		return err
	}
	if s.measures == nil && (s.average != "" || !s.steps.IsAll()) {
		s.measures = []string{measure.TM.Name, measure.GOSPA.Name, measure.OSPA.Name}
	}
	if s.window > 0 {
		s.measures = append(s.measures, measure.OSPA2.Name)
	}
	switch {
	case s.average != "" && !slices.ContainsFunc(s.expanded(), (*measure.Measure).IsDistance):
		return input.Errorf("-average applies to distances such as gospa, and -measures has none: remove it, or add one")
	case s.asExperiment() && s.gospa && slices.Contains(s.expanded(), measure.OSPA2):
		return input.Errorf("-gospa gives ospa2 for the whole files, and the other flags give it over the steps: remove one")
	}
	return nil
}

func (s *scorer) expanded() []*measure.Measure {
	measures, _ := measure.Expand(s.measures) // The flag has checked them.
	return measures
}

// isByStep reports whether a measure is taken step by step, and not of the whole files at once.
func (s *scorer) isByStep(m *measure.Measure) bool { return m.OfFiles == nil || s.asExperiment() }

// measure finds those of -measures, and says how. The set "all" leaves out any that cannot be had.
func (s *scorer) measure(tables []*datafile.Table, truth, estimate []model.Trajectory) (out []measured, how string, err error) {
	named, _ := measure.Expand(slices.DeleteFunc(slices.Clone(s.measures), func(name string) bool { return name == "all" }))
	plan := &measure.Plan{Average: measure.AverageNamed(s.average), Steps: s.steps, Window: cmp.Or(s.window, measure.UsualWindow)}
	for _, m := range s.expanded() {
		if s.isByStep(m) {
			plan.Requests = append(plan.Requests, measure.Request{Measure: m})
		}
	}
	span := spanOf(truth, estimate)
	if !s.steps.IsAll() && span.Last > 0 && (s.steps.First > span.Last || s.steps.Last < span.First) {
		return nil, "", fmt.Errorf("-steps has no state in it: the files have steps %d to %d", span.First, span.Last)
	}
	if s.steps.Last > span.Last {
		how = fmt.Sprintf(" The files have no state after step %d.", span.Last)
	}
	if s.asExperiment() {
		span = measure.Steps{First: 1, Last: max(span.Last, s.steps.Last)}
	}
	if slices.Contains(s.expanded(), measure.NEES) {
		tables[1].CheckCovariances()
	}
	run, err := s.play(plan, tables, span)
	if err != nil {
		return nil, "", err
	}
	for _, m := range s.expanded() {
		value := math.NaN()
		if s.isByStep(m) {
			value = plan.Value(m, run)
		} else if len(truth)+len(estimate) > 0 {
			if value, err = m.OfFiles(&s.metric, truth, estimate); err != nil {
				return nil, "", err
			}
		}
		if math.IsNaN(value) && !slices.Contains(named, m) {
			s.say("%s is left out, as %s.", m.Name, m.WhyAbsent())
			continue
		} else if math.IsNaN(value) {
			s.warn("%s is empty, as %s", m.Name, m.WhyAbsent())
		}
		out = append(out, measured{m, value})
	}
	return out, strings.TrimSpace(describeAverage(plan, cmp.Or(s.steps, span)) + how), nil
}

// describeAverage names the measures that depend on the steps or on the average, and says which those are.
func describeAverage(plan *measure.Plan, steps measure.Steps) string {
	var distances, whole []string
	for _, m := range plan.Requests {
		if m.IsDistance() {
			distances = append(distances, m.Name)
		} else if m.Whole && !plan.Steps.IsAll() {
			whole = append(whole, m.Name)
		}
	}
	var sentences []string
	if average := plan.Average.OverSteps(); distances != nil && steps.Last > 0 {
		sentences = append(sentences, fmt.Sprintf("Each distance (%s) is its %s over steps %d to %d.",
			strings.Join(distances, ", "), average, steps.First, steps.Last))
	}
	if whole != nil {
		sentences = append(sentences, "-steps does not limit "+strings.Join(whole, ", ")+".")
	}
	return strings.Join(sentences, " ")
}

// play scores some steps of the files as one run. They hold every state.
func (s *scorer) play(plan *measure.Plan, tables []*datafile.Table, steps measure.Steps) (*measure.Scorer, error) {
	truth, truthHas, errTruth := tables[0].Detailed()
	estimate, estimateHas, errEstimate := tables[1].Detailed()
	if err := errors.Join(errTruth, errEstimate); err != nil {
		return nil, err
	}
	skipped := steps.First - 1
	for _, set := range [][]model.Trajectory{truth, estimate} {
		for i := range set {
			set[i].Start -= skipped
		}
	}
	axes := tables[0].Dim
	scene := &measure.Scene{
		Metric: s.metric, Steps: steps.Last - skipped,
		Space: tm.Space{C: s.metric.C, Axes: axes, Boxes: truthHas.Box && estimateHas.Box, Velocities: truthHas.Velocity && estimateHas.Velocity},
		Time:  func(step int) float64 { return tables[1].Time(step + skipped) },
		Unpack: func(f *tm.Frame) {
			truthHas.Unpack(f.Truth, axes)
			estimateHas.Unpack(f.Estimate, axes)
		},
	}
	for axis := range axes {
		scene.Metric.Components = append(scene.Metric.Components, axis)
	}
	run, err := measure.NewScorer(plan, scene)
	if err != nil {
		return nil, err
	}
	return run, run.Play(truth, estimate)
}

// spanOf returns the first and the last step that has a state. With no states they are 1 and 0.
func spanOf(truth, estimate []model.Trajectory) measure.Steps {
	span := measure.Steps{First: 1}
	for i, t := range slices.Concat(truth, estimate) {
		if i == 0 || t.Start < span.First {
			span.First = t.Start
		}
		span.Last = max(span.Last, t.End())
	}
	return span
}
