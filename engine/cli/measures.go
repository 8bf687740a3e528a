package cli

import (
	"errors"
	"math"
	"slices"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/measure"
	"trajbench/model"
	"trajbench/tm"
)

// measured is a measure of two files. Its value is NaN if it cannot be had.
type measured struct {
	*measure.Measure
	value float64
}

// measure finds those of -measures. The set "all" leaves out any that cannot be had.
func (s *scorer) measure(tables []*datafile.Table, truth, estimate []model.Trajectory) (out []measured, err error) {
	measures, _ := measure.Expand(s.measures) // The flag has checked them.
	named, _ := measure.Expand(slices.DeleteFunc(slices.Clone(s.measures), func(name string) bool { return name == "all" }))
	plan := &measure.Plan{}
	for _, m := range measures {
		if m.OfFiles == nil {
			plan.Requests = append(plan.Requests, measure.Request{Measure: m})
		}
	}
	run, err := s.play(plan, tables)
	if err != nil {
		return nil, err
	}
	for _, m := range measures {
		value := math.NaN()
		if m.OfFiles == nil {
			value = plan.Value(m, run)
		} else if len(truth)+len(estimate) > 0 {
			if value, err = m.OfFiles(&s.metric, truth, estimate); err != nil {
				return nil, err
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
	return out, nil
}

// play scores the files as one run, from the first step that has a state to the last.
func (s *scorer) play(plan *measure.Plan, tables []*datafile.Table) (*measure.Scorer, error) {
	truth, truthHas, errTruth := tables[0].Detailed()
	estimate, estimateHas, errEstimate := tables[1].Detailed()
	if err := errors.Join(errTruth, errEstimate); err != nil {
		return nil, err
	}
	steps := spanOf(truth, estimate)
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
