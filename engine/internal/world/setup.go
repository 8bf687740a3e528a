// Package world builds the models of one point of a sweep: the true ones, and
// those that each filter is told.
package world

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"trajbench/engine/internal/datafile"
	"trajbench/engine/internal/measure"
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
	Clutter  model.Clutter
	Targets  []truth.Target
	Recorded []model.Trajectory // positions from scenario.truth_file
	Metric   tm.Metric
	Told     []*Physics      // the keys behind each of Models
	Models   []filters.Model // what each filter is told

	Recording    *Recording // or nil
	BirthEntries [][]int    // for each of a filter's births, the entry of the list that it comes from

	ownEntries []int
}

// Limits that keep one run within memory.
const (
	maxRate         = 100_000
	maxMeasurements = 50_000_000 // in one run, and also true states
)

// New checks a point of the sweep, and builds its models. Its error is a tree.KeyError.
func New(cfg *schema.Config, recordings *Recordings) (*Setup, error) {
	s := &Setup{Config: cfg}
	var c schema.Checker
	for _, part := range []func(*schema.Checker){s.buildScenario, s.buildWorld, s.buildMetric, s.buildTargets, s.buildModels} {
		part(&c)
		if c.Err != nil {
			return nil, c.Err
		}
	}
	if cfg.Scenario.TruthFile != "" {
		if err := s.useRecording(recordings); err != nil {
			return nil, tree.Errorf("scenario.truth_file", "%v", err)
		}
	}
	return s, nil
}

// Columns says how states are written to a file: the truth's by the Setup's own
// Physics, and a filter's by those that it is told.
func (s *Setup) Columns(p *Physics) datafile.Columns {
	return datafile.Columns{Position: s.Metric.Components, Preset: p.MotionKeys.Model != linear && s.Config.Metric.Components == nil, Turning: p.MotionKeys.Model == turning}
}

// EstimateSizes returns the lengths that a filter's states may have: that of a
// position, and that of its model's state.
func (s *Setup) EstimateSizes(filter int) [2]int {
	_, n := s.Models[filter].Sensor.Map().Dims()
	return [2]int{len(s.Metric.Components), n}
}

func (s *Setup) buildScenario(c *schema.Checker) {
	sc := &s.Scenario
	c.Require(s.Seed >= 0, "seed", "is %d, but must be at least 0", s.Seed)
	c.Require(sc.Steps >= 1 && sc.Steps <= schema.MaxSteps, "scenario.steps", "is %d, but must be between 1 and the limit of %d", sc.Steps, schema.MaxSteps)
	c.Require(sc.DT >= 1e-9 && sc.DT <= 1e9, "scenario.dt", "is %v, but must be positive, between 1e-9 and 1e9", sc.DT)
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
	s.MotionKeys, s.SensorKeys = s.Config.Motion, s.Config.Sensor
	if s.build(c, sc); c.Err != nil {
		return
	}
	s.Births, s.ownEntries = s.buildBirths(c, s.Config.Births, "birth", &s.Physics, sc.DT)
	s.checkDetection(c)
	s.Clutter = s.buildClutter(c, s.Config.Clutter, "clutter.rate", "clutter.count", "clutter.size", "clutter.hotspots")
	for _, r := range s.Clutter.Rate {
		c.Require(r.Value*float64(sc.Steps) <= maxMeasurements, "clutter.rate", "is %v, which over %d steps is past the limit of %d measurements in a run: lower one", r.Value, sc.Steps, maxMeasurements)
	}
}

func (p *Physics) buildClutter(c *schema.Checker, from schema.Clutter, rate, count, size, hotspots string) model.Clutter {
	out := model.Clutter{Rate: from.Rate, Count: model.CountLaw(from.Count), Size: from.Size, Region: p.Region, Polar: p.SensorKeys.Model == rangeBearing}
	c.Schedule(rate, from.Rate, maxRate)
	c.OneOf(count, from.Count, string(model.Poisson), string(model.NegativeBinomial), string(model.Binomial))
	for _, r := range from.Rate {
		c.Require(out.Count != model.NegativeBinomial || from.Size >= max(0.01, r.Value/maxRate), size,
			"is %v, but a negative-binomial count needs a size of at least %v: its variance is rate + rate²/size", from.Size, max(0.01, r.Value/maxRate))
		c.Require(out.Count != model.Binomial || from.Size > r.Value && from.Size == math.Trunc(from.Size) && from.Size <= 1e9, size,
			"is %v, but a binomial count needs a whole number of trials above the rate, %v, and at most 1e9", from.Size, r.Value)
	}
	share := 0.0
	for i, h := range from.Hotspots {
		key := fmt.Sprintf("%s[%d].", hotspots, i+1)
		share += h.Weight
		c.Require(h.Weight >= 0 && share < 1, key+"weight", "is %v, but the weights are shares of all clutter, and must sum to less than 1", h.Weight)
		c.Length(key+"mean", h.Mean, len(out.Region), "one for each axis of scenario.region")
		c.Length(key+"std", h.Std, len(out.Region), "one for each axis of scenario.region")
		for _, std := range h.Std {
			c.Positive(key+"std", std)
		}
		out.Hotspots = append(out.Hotspots, model.Hotspot(h))
	}
	return out
}

func (s *Setup) buildMetric(c *schema.Checker) {
	from, axes := s.Config.Metric, s.axes()
	s.Metric = tm.Metric{C: from.C, P: from.P, Gamma: from.Gamma, All: from.Trajectories == "all"}
	c.OneOf("metric.trajectories", cmp.Or(from.Trajectories, "alive"), "alive", "all")
	c.Between("metric.ospa2_window", float64(from.OSPA2Window), 0, schema.MaxSteps)
	if err := s.Metric.Check(); err != nil {
		name, problem, _ := strings.Cut(err.Error(), " ")
		c.Require(false, "metric."+name, "%s", problem)
	}
	seen := map[int]bool{}
	for _, i := range from.Components {
		c.Require(i >= 1 && i <= s.stateSize && !seen[i], "metric.components", "holds %d, but must list different components of the state, from 1 to %d", i, s.stateSize)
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

// Scene returns what the measures need to know of a filter's runs.
func (s *Setup) Scene(int) *measure.Scene {
	return &measure.Scene{Metric: s.Metric, Window: s.Config.Metric.Plan().Window}
}
