package schema

import (
	"slices"

	"trajbench/engine/internal/datafile"
)

// Physics is a motion, some sensors and some births, all checked: the true ones, or those that a filter is told.
type Physics struct {
	StateSpace
	Stations []Station
	Births   []Source
}

// Truth is the true world at one point of the sweep, checked.
type Truth struct {
	Physics
	Compared []int // the components of the state that the metric compares, from 0

	cfg *Config
}

// Limits that keep one run within memory.
const (
	maxRate         = 100_000
	maxMeasurements = 50_000_000 // in one run, and also true states
)

// CheckTruth checks all that a report needs: the scenario, the true models and the metric.
// Its error, like that of each of Truth's methods, is a tree.KeyError.
func (cfg *Config) CheckTruth() (*Truth, error) {
	t := &Truth{cfg: cfg}
	var c Checker
	stages := []func(*Checker){cfg.checkScenario, t.checkMotion, t.checkSensors, t.checkBirths, t.checkMetric}
	for _, check := range stages {
		if check(&c); c.Err != nil {
			return nil, c.Err
		}
	}
	return t, nil
}

func (t *Truth) checkMotion(c *Checker) {
	t.Axes = t.cfg.findAxes(c)
	t.setMotion(c, t.cfg.Motion, "motion", &t.cfg.Scenario)
}

// findAxes returns the number of coordinates in a position.
func (cfg *Config) findAxes(c *Checker) int {
	sc := &cfg.Scenario
	if sc.Dimensions != 0 {
		c.Require(sc.Dimensions == 2 || sc.Dimensions == 3, "scenario.dimensions",
			"is %d, but must be 2 or 3", sc.Dimensions)
		return sc.Dimensions
	}
	axes := len(sc.Region)
	if slices.ContainsFunc(cfg.Sensors, func(s Sensor) bool { return s.coversScenario() }) {
		return axes
	}
	needsHeight := func(name string) bool {
		q, known := quantityNamed(name)
		return known && q.Axes() == 3
	}
	for _, s := range cfg.Sensors {
		if len(s.Waypoints) > 0 {
			s.Position = s.Waypoints[0].Position
		}
		switch n := len(s.Position); {
		case s.Measures != nil && n >= 1 && n <= 3:
			return n
		case s.Measures == nil && len(cfg.Sensors) == 1:
			return 2
		case !sc.HasOwnRegion() && slices.ContainsFunc(s.Measures, needsHeight):
			axes = 3
		}
	}
	return axes
}

func (t *Truth) checkSensors(c *Checker) {
	sc := &t.cfg.Scenario
	looks, measurements := 0, 0.0
	for i, keys := range t.cfg.Sensors {
		key := t.cfg.sensorKey(i)
		c.Text(key+".name", keys.Label())
		c.Require(!slices.ContainsFunc(t.Stations, func(s Station) bool { return s.Keys.Label() == keys.Label() }),
			key+".name", "%q is used twice: give each sensor its own name", keys.Name)
		station := t.newStation(c, t.cfg, i, keys, key)
		if c.Err != nil {
			return
		}
		t.Stations = append(t.Stations, station)

		own, rate := sc.Steps/ValueOr(keys.Every, 1), station.HighestRate()
		looks += own
		measurements += rate * float64(own)
		c.Require(looks <= maxLooks || sc.Recorded, "sensor",
			"gives more than the limit of %d looks in a run: lower scenario.steps, or raise every", maxLooks)
		c.Require(measurements <= maxMeasurements || sc.Recorded, station.clutterKey("rate"),
			"is %v, which over %d steps is past the limit of %d measurements in a run: lower one",
			rate, sc.Steps, maxMeasurements)
	}
	t.findCoordinates()
}

func (t *Truth) checkBirths(c *Checker) {
	t.Births = t.sources(c, t.cfg.Births, "birth", &t.StateSpace, &t.cfg.Scenario)
}

func (t *Truth) checkMetric(c *Checker) {
	const key = "metric.components"
	metric := t.cfg.Metric
	metric.Check(c, &t.cfg.Scenario)
	for _, i := range metric.Components {
		c.Require(i >= 1 && i <= t.StateSize && !slices.Contains(t.Compared, i-1), key,
			"holds %d, but must list different components of the state, from 1 to %d", i, t.StateSize)
		t.Compared = append(t.Compared, i-1)
	}
	c.Require(len(t.Compared) <= datafile.MaxDim, key,
		"lists %d components, past the limit of %d", len(t.Compared), datafile.MaxDim)
	if len(metric.Components) > 0 {
		return
	}
	// By default the metric compares the positions: for a model given as matrices, the components that H picks out.
	for axis, picked := range t.Coordinates {
		if t.MotionKeys.Model != Linear {
			picked = axis
		}
		c.Require(picked >= 0 && !slices.Contains(t.Compared, picked), key,
			"is needed, as sensor.H does not simply pick out positions: list the state's components to compare, from 1")
		t.Compared = append(t.Compared, picked)
	}
}

// findCoordinates sets Coordinates, once the stations are known.
func (p *Physics) findCoordinates() {
	first := slices.IndexFunc(p.Stations, func(s Station) bool { return s.Keys.Model == Linear })
	p.Coordinates = make([]int, p.Axes)
	for axis := range p.Coordinates {
		p.Coordinates[axis] = axis
		if first >= 0 {
			p.Coordinates[axis] = pickedBy(p.Stations[first].H.RawRowView(axis))
		}
	}
}

// pickedBy returns the one component that a row of H copies, or −1 if it does anything else.
func pickedBy(row []float64) int {
	picked := slices.Index(row, 1)
	for i, v := range row {
		if v != 0 && i != picked {
			return -1
		}
	}
	return picked
}
