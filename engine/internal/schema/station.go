package schema

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/model"
)

// Station is a checked sensor, in one form however its keys were spelled.
type Station struct {
	Keys  Sensor // as they were given
	Index int    // among the experiment's sensors
	Key   string // the name of its table
	Axes  int    // of a position

	// Quantities is what it measures. It is nil for a given H, and for more than three axes.
	Quantities []model.Quantity
	// Region has an interval for each measured value, whether or not the sensor is limited to it.
	Region model.Region
	// H is nil unless the sensor is linear. R is the covariance of its noise.
	H, R *mat.Dense

	// These are the experiment's tables, with the sensor's own keys laid over them.
	Detection   Detection
	ClutterKeys Clutter // Its Region is never nil.

	unnamed bool // It measures parts of a linear model, which may be angles for all we know.
}

// newStation checks a sensor's keys, which are named by the given one.
func (p *StateSpace) newStation(c *Checker, cfg *Config, index int, keys Sensor, key string) Station {
	s := Station{Keys: keys, Index: index, Key: key, Axes: p.Axes}
	s.unnamed = keys.coversScenario() && (cfg.Motion.Model == Linear || cfg.Sensors[index].Model == Linear)
	s.checkPlatform(c)
	switch {
	case c.Err != nil:
	case keys.coversScenario():
		s.fromRegion(c, p.StateSize, cfg.Scenario.Region)
	case keys.Measures != nil:
		s.fromMeasures(c, p.StateSize)
	default:
		s.fromRangeBearing(c, p.StateSize)
	}
	if c.Err != nil {
		return s
	}
	s.checkSchedule(c)
	s.checkErrors(c)
	s.setDetection(c, cfg.Detection)
	s.setClutter(c, cfg.Clutter)
	isPlaced := keys.Position != nil || keys.Velocity != nil || keys.Waypoints != nil
	c.Require(!isPlaced || s.HasPlace() || keys.Measures != nil, key+".position",
		`has no effect: set sensor.model = "range-bearing", or give detection.by_range`)
	return s
}

// Axis returns the index in a measurement of a quantity, or −1.
func (s *Station) Axis(q model.Quantity) int { return slices.Index(s.Quantities, q) }

// Measures reports whether the sensor measures all the given quantities.
func (s *Station) Measures(quantities ...model.Quantity) bool {
	return !slices.ContainsFunc(quantities, func(q model.Quantity) bool { return s.Axis(q) < 0 })
}

// MeasuresPosition reports whether a measurement has each coordinate of the position.
func (s *Station) MeasuresPosition() bool {
	return s.Quantities == nil || s.Measures([]model.Quantity{model.X, model.Y, model.Z}[:s.Axes]...)
}

// IsRadar reports whether the range and the angles fix a position.
func (s *Station) IsRadar() bool {
	return s.Measures(model.Range, model.Bearing) && (s.Axes == 2 || s.Measures(model.Elevation))
}

// IsPolar reports whether it measures just the range and the bearing in a plane, stands still and faces along x.
func (s *Station) IsPolar() bool {
	still := !s.Keys.Moves() && s.Keys.Heading == Heading{}
	return still && s.Axes == 2 && slices.Equal(s.Quantities, []model.Quantity{model.Range, model.Bearing})
}

// HasPlace reports whether it matters where the sensor is.
func (s *Station) HasPlace() bool {
	relative := slices.ContainsFunc(s.Quantities, func(q model.Quantity) bool { return q >= model.Range })
	return relative || s.Detection.ByRange != nil || s.Keys.StdByRange != nil || s.Keys.ScanPeriod != nil
}

// StartsTracks reports whether the sensor may make a target's first detection.
func (s *Station) StartsTracks() bool { return ValueOr(s.Keys.StartsTracks, true) }

func (s *Station) checkPlatform(c *Checker) {
	from, key := &s.Keys, s.Key+"."
	if from.Position != nil {
		c.Length(key+"position", from.Position, s.Axes, "one for each axis")
	}
	if from.Velocity != nil {
		c.Length(key+"velocity", from.Velocity, s.Axes, "one for each axis")
	}
	if from.Waypoints != nil {
		c.Require(from.Position == nil && from.Velocity == nil, key+"waypoints",
			"take the place of position and velocity: remove those")
		c.waypoints(key+"waypoints", from.Waypoints, s.Axes)
	}
	c.Require(s.Axes <= 3 || from.Position == nil && !from.Moves(), key+"position",
		"is for at most three dimensions: remove it")
	c.Require(!from.Heading.Course || from.Moves(), key+"heading",
		`is "course", but the sensor does not move: give it an angle, a velocity or waypoints`)
	c.withinOneTurn(key+"heading", from.Heading.Angle)
}

// checkSchedule checks the keys that say when and where the sensor looks.
func (s *Station) checkSchedule(c *Checker) {
	from, key := &s.Keys, s.Key+"."
	every, first := ValueOr(from.Every, 1), ValueOr(from.First, 1)
	c.Require(every >= 1, key+"every", "is %d, but must be at least 1", every)
	c.Require(first >= 1, key+"first", "is %d, but steps count from 1", first)
	if from.ScanPeriod == nil {
		c.Require(from.ScanStart == nil && !from.Clockwise, key+"scan_period",
			"is missing, but scan_start and clockwise need it: give the time of one turn")
		return
	}
	c.Positive(key+"scan_period", *from.ScanPeriod)
	c.withinOneTurn(key+"scan_start", ValueOr(from.ScanStart, 0))
	c.Require(s.Measures(model.Bearing) || s.Measures(model.X, model.Y), key+"scan_period",
		"needs a sensor that measures the bearing, or x and y")
}

// checkErrors checks the keys that change the noise.
func (s *Station) checkErrors(c *Checker) {
	from, key := &s.Keys, s.Key+"."
	if from.Bias != nil {
		s.checkAngles(c, &from.written, "bias", key+"bias")
		c.Length(key+"bias", from.Bias, len(s.Region), "one for each measured value")
	}
	c.Between(key+"outliers.share", from.Outliers.Share, 0, 1)
	c.Between(key+"outliers.factor", from.Outliers.Factor, 0, 1e6)
	c.byRange(key+"std_by_range", from.StdByRange, "[range, factor] pairs, as in [[1000, 1], [5000, 3]]")
	for _, row := range from.StdByRange {
		c.Require(row[1] >= 1e-6 && row[1] <= 1e6, key+"std_by_range",
			"has the factor %v, but each pair is [range, factor], with a factor between 1e-6 and 1e6", row[1])
	}
}

func (s *Station) setDetection(c *Checker, shared Detection) {
	s.Detection = shared
	own := s.Keys.Detection
	if own["pd"] != nil {
		s.Detection.ByRange = nil
	}
	if own != nil {
		c.Note(Decode(&s.Detection, own, s.Key+".detection"))
	}
	c.Schedule(s.keyOf("detection", own, "pd"), s.Detection.PD, 1)
	key := s.keyOf("detection", own, "by_range")
	c.byRange(key, s.Detection.ByRange, "[range, pd] pairs, as in [[500, 0.98], [2000, 0.6]]")
	for _, row := range s.Detection.ByRange {
		c.Require(row[1] >= 0 && row[1] <= 1, key,
			"has the pD %v, but each pair is [range, pd], with pd between 0 and 1", row[1])
	}
}

// keyOf names a key of the detection or the clutter: the sensor's own, if it sets that.
func (s *Station) keyOf(table string, own map[string]any, name string) string {
	if own[name] != nil {
		return s.Key + "." + table + "." + name
	}
	return table + "." + name
}
