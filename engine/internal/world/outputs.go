package world

import (
	"cmp"
	"fmt"

	"trajbench/engine/internal/datafile"
	"trajbench/model"
)

// Output is the tracks of an offline tracker, for each run that its file names.
type Output map[int][]model.Trajectory

func (all *Recordings) loadOutput(path string, o datafile.Options) (Output, error) {
	all.mu.Lock()
	defer all.mu.Unlock()
	name := fmt.Sprint(path, o.Unit, o.Axes, o.Details)
	if output, ok := all.outputs[name]; ok {
		return output, nil
	}
	tables, err := datafile.Load(o, all.Warn, datafile.File{Path: path, Role: datafile.Estimate})
	if err != nil {
		return nil, err
	}
	output, err := tables[0].ByRun()
	if err != nil {
		return nil, err
	}
	if all.outputs == nil {
		all.outputs = map[string]Output{}
	}
	all.outputs[name] = output
	return output, nil
}

// useOutput reads the file of a filter of the kind "recorded", and checks that it fits the experiment.
func (s *Setup) useOutput(all *Recordings, filter int) error {
	f := &s.Filters[filter]
	options := datafile.Options{Unit: s.Report.LengthUnit, Axes: s.Axes, ByRun: true, FirstStep: new(1), Details: s.ComparesMotion()}
	output, err := all.loadOutput(f.File, options)
	if err != nil {
		return err
	}
	for run := range min(s.Runs, cmp.Or(f.MaxRuns, s.Runs)) {
		tracks, named := output[run]
		if !named {
			return fmt.Errorf("%s has no row for run %d of runs 0 to %d: track every run, or lower runs or max_runs. For a run with no tracks, write one row with empty positions", f.File, run, s.Runs-1)
		}
		for _, t := range tracks {
			if t.States.Dim != len(s.Metric.Components) {
				return fmt.Errorf("%s has positions of %d values, but the metric compares %d: give a column for each", f.File, t.States.Dim, len(s.Metric.Components))
			}
			if t.End() > s.Scenario.Steps {
				return fmt.Errorf("%s has step %d in run %d, but the scenario ends at step %d: track the scans that simulate writes for this experiment", f.File, t.End(), run, s.Scenario.Steps)
			}
		}
	}
	if s.Outputs == nil {
		s.Outputs = map[int]Output{}
	}
	s.Outputs[filter] = output
	return nil
}
