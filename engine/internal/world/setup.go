// Package world builds the models of one point of a sweep: the true ones, and those that
// each filter is told. It takes values that schema has checked, so only reading a file can fail here.
package world

import (
	"slices"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/schema"
	"trajbench/engine/internal/tree"
	"trajbench/filters"
	"trajbench/model"
	"trajbench/tm"
	"trajbench/truth"
)

// Setup is one point of the sweep, checked and built into models.
type Setup struct {
	*schema.Config
	Physics
	Births   []model.Gaussian
	Targets  []truth.Target
	Recorded []model.Trajectory // positions from scenario.truth_file
	Metric   tm.Metric
	Told     []*Physics      // the keys behind each of Models
	Models   []filters.Model // what each filter is told

	Recording    *Recording     // or nil
	Outputs      map[int]Output // by filter, for the kind "recorded"
	BirthEntries [][]int        // for each of a filter's births, the entry of the list that it comes from

	Warn func(format string, args ...any) // for what arises during the runs, or nil

	ownEntries []int
}

// Outline builds just the true models and the metric, which is all that a report needs. It reads no file.
func Outline(cfg *schema.Config) (*Setup, error) {
	checked, err := cfg.CheckTruth()
	if err != nil {
		return nil, err
	}
	return newSetup(cfg, checked), nil
}

func newSetup(cfg *schema.Config, checked *schema.Truth) *Setup {
	s := &Setup{Config: cfg, Physics: newPhysics(&checked.Physics, &cfg.Scenario), Metric: cfg.Metric.Parameters()}
	s.Metric.Components = checked.Compared
	s.Births, s.ownEntries = s.births(&checked.Physics, &cfg.Scenario)
	return s
}

// New has a point of the sweep checked, and builds its models. Its error is a tree.KeyError.
func New(cfg *schema.Config, recordings *Recordings) (*Setup, error) {
	checked, err := cfg.CheckTruth()
	if err != nil {
		return nil, err
	}
	if err := checked.CheckTargets(); err != nil {
		return nil, err
	}
	allTold, err := checked.CheckFilters()
	if err != nil {
		return nil, err
	}
	s := newSetup(cfg, checked)
	s.addTargets()
	for _, told := range allTold {
		s.tell(told)
	}
	if cfg.Scenario.TruthFile != "" {
		if err := s.useRecording(recordings); err != nil {
			return nil, tree.Errorf("scenario.truth_file", "%v", err)
		}
	}
	for i, f := range cfg.Filters {
		if !f.Traits.Offline || recordings.SkipOutputs {
			continue
		}
		if err := s.useOutput(recordings, i); err != nil {
			return nil, tree.Errorf(schema.FilterKey(i, "file"), "%v", err)
		}
	}
	return s, nil
}

// Columns says how states are written to a file: the truth's by the Setup's own
// Physics, and a filter's by those that it is told.
func (s *Setup) Columns(p *Physics) datafile.Columns {
	c := datafile.Columns{
		Position: s.Metric.Components,
		Preset:   p.MotionKeys.Model != schema.Linear && s.Config.Metric.Components == nil,
		Turning:  p.MotionKeys.Model == schema.Turning,
	}
	if s.Scenario.IsUneven() {
		c.Times = s.Scenario.Time
	}
	return c
}

// ComparesMotion reports whether the metric compares the positions and then the velocities or more, in the order of the state.
func (s *Setup) ComparesMotion() bool {
	components := s.Metric.Components
	return len(components) > s.Axes && slices.IsSorted(components) && components[len(components)-1] == len(components)-1
}

// FileColumns is Columns for a file that we write. A velocity is headed as one, even if the metric compares it.
func (s *Setup) FileColumns(p *Physics) datafile.Columns {
	c := s.Columns(p)
	if s.ComparesMotion() && p.MotionKeys.Model != schema.Linear {
		c.Position, c.Preset = c.Position[:s.Axes], true
	}
	return c
}

// EstimateSizes returns the lengths that a filter's states may have: that of a
// position, and that of its model's state.
func (s *Setup) EstimateSizes(filter int) [2]int {
	return [2]int{len(s.Metric.Components), s.Told[filter].StateSize}
}
