// Package world builds the models of one point of a sweep: the true ones, and
// those that each filter is told.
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

	ownEntries []int
}

// Limits that keep one run within memory.
const (
	maxRate         = 100_000
	maxMeasurements = 50_000_000 // in one run, and also true states
)

// Outline builds just the true sensors and the metric, which is all that a report needs. It reads no file.
func Outline(cfg *schema.Config) (*Setup, error) {
	s := &Setup{Config: cfg}
	return s, runChecks(s.buildScenario, s.buildWorld, s.buildMetric)
}

func runChecks(parts ...func(*schema.Checker)) error {
	var c schema.Checker
	for i := 0; i < len(parts) && c.Err == nil; i++ {
		parts[i](&c)
	}
	return c.Err
}

// New checks a point of the sweep, and builds its models. Its error is a tree.KeyError.
func New(cfg *schema.Config, recordings *Recordings) (*Setup, error) {
	s, err := Outline(cfg)
	if err == nil {
		err = runChecks(s.buildTargets, s.buildModels)
	}
	if err != nil {
		return nil, err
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
	c := datafile.Columns{Position: s.Metric.Components, Preset: p.MotionKeys.Model != linear && s.Config.Metric.Components == nil, Turning: p.MotionKeys.Model == turning}
	if s.Scenario.IsUneven() {
		c.Times = s.Scenario.Time
	}
	return c
}

// EstimateSizes returns the lengths that a filter's states may have: that of a
// position, and that of its model's state.
func (s *Setup) EstimateSizes(filter int) [2]int {
	return [2]int{len(s.Metric.Components), s.Told[filter].StateSize}
}

func (s *Setup) buildScenario(c *schema.Checker) {
	sc := &s.Scenario
	c.Require(s.Seed >= 0, "seed", "is %d, but must be at least 0", s.Seed)
	c.Require(sc.Steps >= 1 && (sc.Steps <= schema.MaxSteps || sc.Recorded), "scenario.steps", "is %d, but must be between 1 and the limit of %d", sc.Steps, schema.MaxSteps)
	c.Require(sc.DT >= 1e-9 && sc.DT <= 1e9, "scenario.dt", "is %v, but must be positive, between 1e-9 and 1e9", sc.DT)
	c.Require(sc.Times.List == nil || len(sc.Times.List) >= sc.Steps, "scenario.times", "has %d values, but scenario.steps is %d: give a time for each step", len(sc.Times.List), sc.Steps)
	for step := 2; sc.IsUneven() && c.Err == nil && step <= sc.Steps; step++ {
		c.Require(sc.Length(step) <= 1e6, "scenario.times", "has a gap before step %d of more than a million times scenario.dt: set dt to a usual interval", step)
	}
	c.OneOf("scenario.truth", sc.Truth, "noiseless", "fixed", "random", schema.Population)
	c.Require(sc.Survival == nil || sc.Truth == schema.Population, "scenario.survival", `needs scenario.truth = "population": the filters' own is tracking.survival`)
	c.Between("scenario.survival", sc.TrueSurvival(), 0, 1)
	c.Require(sc.Truth != schema.Population || sc.TruthFile == "", "scenario.truth", "is a population, but there is also a scenario.truth_file: remove one")
	c.Require(sc.Truth != schema.Population || !s.Report.PD, "report.pd", "needs the same targets in every run: remove it, or the population")
	c.Require(len(sc.Region) >= 1 && len(sc.Region) <= datafile.MaxDim, "scenario.region", "has %d axes, but needs 1 to %d, each as [low, high]", len(sc.Region), datafile.MaxDim)
	for _, axis := range sc.Region {
		c.Require(axis[1]-axis[0] >= 1e-30, "scenario.region", "has the axis %v, but low must be below high", axis)
	}
	c.Require(sc.TruthFile == "" || len(s.Config.Targets) == 0, "scenario.truth_file", "is given as well as targets: remove it, or add target = []")
	c.Require(sc.TruthFile == "" || !s.Report.PD, "report.pd", "needs simulated targets: remove it, or scenario.truth_file")
}

func (s *Setup) buildWorld(c *schema.Checker) {
	sc := &s.Scenario
	s.MotionKeys, s.Axes = s.Config.Motion, findAxes(c, s.Config)
	if c.Err == nil {
		s.setMotion(c, sc)
	}
	looks, measurements := 0, 0.0
	for i := 0; i < len(s.Sensors) && c.Err == nil; i++ {
		keys, key := s.Sensors[i], s.SensorKey(i)
		c.Text(key+".name", keys.Label())
		c.Require(s.StationNamed(keys.Label()) < 0, key+".name", "%q is used twice: give each sensor its own name", keys.Name)
		station := s.buildStation(c, s.Config, i, keys, key)
		if c.Err != nil {
			return
		}
		own, rate := sc.Steps/schema.ValueOr(keys.Every, 1), station.HighestRate()
		s.Stations, looks, measurements = append(s.Stations, station), looks+own, measurements+rate*float64(own)
		c.Require(looks <= schema.MaxLooks || sc.Recorded, "sensor", "gives more than the limit of %d looks in a run: lower scenario.steps, or raise every", schema.MaxLooks)
		c.Require(measurements <= maxMeasurements || sc.Recorded, station.keyOf("clutter", keys.Clutter, "rate"),
			"is %v, which over %d steps is past the limit of %d measurements in a run: lower one", rate, sc.Steps, maxMeasurements)
	}
	if c.Err == nil {
		s.Births, s.ownEntries = s.buildBirths(c, s.Config.Births, "birth", &s.Physics, sc)
	}
}

// StationNamed returns the index of a sensor, or −1.
func (p *Physics) StationNamed(name string) int {
	return slices.IndexFunc(p.Stations, func(s Station) bool { return s.Name == name })
}

func (s *Setup) buildMetric(c *schema.Checker) {
	from, axes := s.Config.Metric, s.Axes
	from.Check(c, &s.Scenario)
	s.Metric = from.Parameters()
	seen := map[int]bool{}
	for _, i := range from.Components {
		c.Require(i >= 1 && i <= s.StateSize && !seen[i], "metric.components", "holds %d, but must list different components of the state, from 1 to %d", i, s.StateSize)
		s.Metric.Components, seen[i] = append(s.Metric.Components, i-1), true
	}
	c.Require(len(seen) <= datafile.MaxDim, "metric.components", "lists %d components, past the limit of %d", len(seen), datafile.MaxDim)
	// By default the metric compares the positions: for a model given as
	// matrices, the components that H picks out.
	for i := 0; len(from.Components) == 0 && i < axes; i++ {
		picked := i
		if s.Config.Motion.Model == linear {
			picked = s.position(i)
		}
		c.Require(picked >= 0 && !seen[picked], "metric.components", "is needed, as sensor.H does not simply pick out positions: list the state's components to compare, from 1")
		s.Metric.Components, seen[picked] = append(s.Metric.Components, picked), true
	}
}
