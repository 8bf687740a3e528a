package experiment

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"trajbench/engine/internal/datafile"
	"trajbench/filters"
	"trajbench/model"
	"trajbench/tm"
	"trajbench/truth"
)

// Setup is one point of the sweep, checked and built into models.
type Setup struct {
	*Config
	Motion   model.Motion
	Sensor   model.Sensor
	Clutter  model.Clutter
	Targets  []truth.Target
	Recorded []model.Trajectory // positions from scenario.truth_file
	Metric   tm.Metric
	Models   []filters.Model // what each filter is told

	births    []model.Gaussian
	stateSize int
	recording *recording // never nil
}

// Limits that keep one run within memory.
const (
	maxRate         = 100_000
	maxMeasurements = 50_000_000 // in one run, and also true states
)

// Setup builds a point of the sweep. It is safe for concurrent use.
func (e *Experiment) Setup(point int) (*Setup, error) {
	cfg, err := e.Config(point)
	if err != nil {
		return nil, err
	}
	s := &Setup{Config: cfg, recording: &recording{}}
	var c checker
	for _, part := range []func(*checker){s.buildScenario, s.buildMotion, s.buildSensor, s.buildMetric, s.buildBirths, s.buildTargets, s.buildModels} {
		if part(&c); c.err != nil {
			return nil, e.blame(c.err, point)
		}
	}
	if cfg.Scenario.TruthFile != "" {
		if err := s.useRecording(e); err != nil {
			return nil, e.blame(keyErrorf("scenario.truth_file", "%v", err), point)
		}
	}
	return s, nil
}

// Columns says how this setup's states are written to a file.
func (s *Setup) Columns() datafile.Columns {
	return datafile.Columns{Position: s.Metric.Components, Preset: s.Config.Motion.Model != linear && s.Config.Metric.Components == nil}
}

// EstimateSizes returns the lengths that a filter's states may have: that of a
// position, and that of its model's state.
func (s *Setup) EstimateSizes(filter int) [2]int {
	_, n := s.Models[filter].Sensor.H.Dims()
	return [2]int{len(s.Metric.Components), n}
}

func (s *Setup) buildScenario(c *checker) {
	sc := &s.Scenario
	c.require(s.Seed >= 0, "seed", "is %d, but must be at least 0", s.Seed)
	c.require(sc.Steps >= 1 && sc.Steps <= MaxSteps, "scenario.steps", "is %d, but must be between 1 and the limit of %d", sc.Steps, MaxSteps)
	c.require(sc.DT >= 1e-9 && sc.DT <= 1e9, "scenario.dt", "is %v, but must be positive, between 1e-9 and 1e9", sc.DT)
	c.oneOf("scenario.truth", sc.Truth, "noiseless", "fixed", "random")
	c.require(len(sc.Region) >= 1 && len(sc.Region) <= datafile.MaxDim, "scenario.region", "has %d axes, but needs 1 to %d, each as [low, high]", len(sc.Region), datafile.MaxDim)
	for _, axis := range sc.Region {
		c.require(axis[1]-axis[0] >= 1e-30, "scenario.region", "has the axis %v, but low must be below high", axis)
	}
	c.require(sc.TruthFile == "" || len(s.Config.Targets) == 0, "scenario.truth_file", "is given as well as targets: remove it, or add target = []")
	c.require(sc.TruthFile == "" || !s.Report.PD, "report.pd", "needs simulated targets: remove it, or scenario.truth_file")
	c.schedule("detection.pd", s.Detection.PD, 1)
	s.Clutter = s.buildClutter(c, s.Config.Clutter, "clutter.rate", "clutter.count", "clutter.size", "clutter.hotspots")
	for _, r := range s.Clutter.Rate {
		c.require(r.Value*float64(sc.Steps) <= maxMeasurements, "clutter.rate", "is %v, which over %d steps is past the limit of %d measurements in a run: lower one", r.Value, sc.Steps, maxMeasurements)
	}
}

func (s *Setup) buildClutter(c *checker, from Clutter, rate, count, size, hotspots string) model.Clutter {
	out := model.Clutter{Rate: from.Rate, Count: model.CountLaw(from.Count), Size: from.Size, Region: s.Scenario.Region}
	c.schedule(rate, from.Rate, maxRate)
	c.oneOf(count, from.Count, string(model.Poisson), string(model.NegativeBinomial), string(model.Binomial))
	for _, r := range from.Rate {
		c.require(out.Count != model.NegativeBinomial || from.Size >= max(0.01, r.Value/maxRate), size,
			"is %v, but a negative-binomial count needs a size of at least %v: its variance is rate + rate²/size", from.Size, max(0.01, r.Value/maxRate))
		c.require(out.Count != model.Binomial || from.Size > r.Value && from.Size == math.Trunc(from.Size) && from.Size <= 1e9, size,
			"is %v, but a binomial count needs a whole number of trials above the rate, %v, and at most 1e9", from.Size, r.Value)
	}
	share := 0.0
	for i, h := range from.Hotspots {
		key := fmt.Sprintf("%s[%d].", hotspots, i+1)
		share += h.Weight
		c.require(h.Weight >= 0 && share < 1, key+"weight", "is %v, but the weights are shares of all clutter, and must sum to less than 1", h.Weight)
		c.length(key+"mean", h.Mean, len(out.Region), "one for each axis of scenario.region")
		c.length(key+"std", h.Std, len(out.Region), "one for each axis of scenario.region")
		for _, std := range h.Std {
			c.positive(key+"std", std)
		}
		out.Hotspots = append(out.Hotspots, model.Hotspot(h))
	}
	return out
}

func (s *Setup) buildMetric(c *checker) {
	from, axes := s.Config.Metric, len(s.Scenario.Region)
	s.Metric = tm.Metric{C: from.C, P: from.P, Gamma: from.Gamma}
	if err := s.Metric.Check(); err != nil {
		name, problem, _ := strings.Cut(err.Error(), " ")
		c.require(false, "metric."+name, "%s", problem)
	}
	seen := map[int]bool{}
	for _, i := range from.Components {
		c.require(i >= 1 && i <= s.stateSize && !seen[i], "metric.components", "holds %d, but must list different components of the state, from 1 to %d", i, s.stateSize)
		s.Metric.Components, seen[i] = append(s.Metric.Components, i-1), true
	}
	c.require(len(seen) <= datafile.MaxDim, "metric.components", "lists %d components, past the limit of %d", len(seen), datafile.MaxDim)
	// By default the metric compares the positions: for a model given as
	// matrices, the components that H picks out.
	for i := 0; len(from.Components) == 0 && i < axes; i++ {
		picked := i
		if s.Config.Motion.Model == linear {
			picked = selected(s.Sensor.H.RawRowView(i))
		}
		c.require(picked >= 0 && !seen[picked], "metric.components", "is needed, as sensor.H does not simply pick out positions: list the state's components to compare, from 1")
		s.Metric.Components, seen[picked] = append(s.Metric.Components, picked), true
	}
}

func (s *Setup) buildTargets(c *checker) {
	steps := s.Scenario.Steps
	c.require(len(s.Config.Targets)*steps <= maxMeasurements, "target", "has %d entries, which over %d steps are past the limit of %d states", len(s.Config.Targets), steps, maxMeasurements)
	for i, t := range s.Config.Targets {
		key, birth := fmt.Sprintf("target[%d].", i+1), valueOr(t.Birth, 1)
		c.length(key+"state", t.State, s.stateSize, s.stateLayout())
		c.require(birth >= 1, key+"birth", "is %d, but steps count from 1", birth)
		c.require(valueOr(t.Death, birth) >= birth, key+"death", "is %d, before its birth at step %d: death is the last step alive", valueOr(t.Death, birth), birth)
		c.schedule(key+"pd", t.PD, 1)
	}
	s.Targets = s.Lives()
}

// Lives returns the simulated targets. A shorter scenario cuts lives short,
// and leaves out later births.
func (cfg *Config) Lives() (targets []truth.Target) {
	steps := cfg.Scenario.Steps
	for _, t := range cfg.Targets {
		out := truth.Target{State: t.State, Birth: valueOr(t.Birth, 1), Death: min(valueOr(t.Death, steps), steps), PD: t.PD}
		if t.PD == nil {
			out.PD = cfg.Detection.PD
		}
		if out.Birth <= steps {
			targets = append(targets, out)
		}
	}
	return targets
}

func valueOr[T any](p *T, fallback T) T {
	if p != nil {
		return *p
	}
	return fallback
}

func (s *Setup) buildModels(c *checker) {
	// The tracking table goes first, so that its mistakes are not blamed on a filter.
	if bad, ok := errors.AsType[*filters.SettingError](s.Tracking.Check("")); ok {
		c.require(false, "tracking."+bad.Key, "%s", bad.Problem)
	}
	c.between("tracking.assumed_pd", valueOr(s.Tracking.AssumedPD, 0), 0, 1)
	c.schedule("tracking.assumed_clutter_rate", s.Tracking.AssumedClutterRate, maxRate)
	for i, f := range s.Filters {
		c.filter(s.Config, i)
		key, told := filterKey(i, "assumed_"), s.Config.Clutter
		if f.AssumedClutterRate != nil {
			told.Rate = f.AssumedClutterRate
		}
		factor := valueOr(f.AssumedClutterFactor, 1)
		c.between(key+"clutter_factor", factor, 0, 1e6)
		told.Rate = slices.Clone(told.Rate)
		for j := range told.Rate {
			told.Rate[j].Value *= factor
		}
		told.Count, told.Size, told.Hotspots = valueOr(f.AssumedClutterCount, told.Count), valueOr(f.AssumedClutterSize, told.Size), valueOr(f.AssumedHotspots, told.Hotspots)
		m := filters.Model{Motion: s.Motion, Sensor: s.Sensor, Births: s.births, PD: valueOr(f.AssumedPD, meanOver(s.Detection.PD, s.Scenario.Steps))}
		m.Clutter = s.buildClutter(c, told, key+"clutter_rate", key+"clutter_count", key+"clutter_size", key+"hotspots")
		c.between(key+"pd", m.PD, 0, 1)
		s.Models = append(s.Models, m)
	}
}

func meanOver(s model.Schedule, steps int) (mean float64) {
	if len(s) == 1 {
		return s[0].Value
	}
	for k := range steps {
		mean += s.At(k + 1)
	}
	return mean / float64(steps)
}

func (s *Setup) useRecording(e *Experiment) error {
	r, err := e.recorded(s)
	if err != nil {
		return err
	}
	if r.table.Dim != len(s.Metric.Components) {
		return fmt.Errorf("has %d dimensions, but metric.components has %d: list one component for each", r.table.Dim, len(s.Metric.Components))
	}
	s.recording = r
	for _, t := range r.trajectories {
		if t.Start <= s.Scenario.Steps {
			t.States.Data = t.States.Data[:(min(t.End(), s.Scenario.Steps)-t.Start+1)*t.States.Dim]
			s.Recorded = append(s.Recorded, t)
		}
	}
	return nil
}
