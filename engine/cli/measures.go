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
	files := measure.Files{Truth: truth, Estimate: estimate}
	var details [2]datafile.Details
	var errs [2]error
	for i, t := range tables {
		files.Detailed[i], details[i], errs[i] = t.Detailed()
	}
	if err := errors.Join(errs[:]...); err != nil {
		return nil, err
	}
	axes := tables[0].Dim
	files.Metric = s.metric
	files.Space = tm.Space{C: s.metric.C, Axes: axes, Boxes: details[0].Box && details[1].Box, Velocities: details[0].Velocity && details[1].Velocity}
	files.Complete = func(step int, f *tm.Frame) {
		f.Time = tables[1].Time(step)
		f.Interval = tables[1].Time(step+1) - f.Time
		for side, states := range [2][]tm.State{f.Truth, f.Estimate} {
			for i := range states {
				details[side].Split(&states[i], axes)
			}
		}
	}
	measures, _ := measure.Expand(s.measures) // The flag has checked them.
	named, _ := measure.Expand(slices.DeleteFunc(slices.Clone(s.measures), func(name string) bool { return name == "all" }))
	values, err := files.Score(measures)
	if err != nil {
		return nil, err
	}
	for i, m := range measures {
		if math.IsNaN(values[i]) && !slices.Contains(named, m) {
			s.say("%s is left out, as %s.", m.Name, m.WhyAbsent())
			continue
		} else if math.IsNaN(values[i]) {
			s.warn("%s is empty, as %s", m.Name, m.WhyAbsent())
		}
		out = append(out, measured{m, values[i]})
	}
	return out, nil
}
