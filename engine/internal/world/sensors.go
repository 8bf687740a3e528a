package world

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"trajbench/engine/internal/schema"
	"trajbench/model"
)

// findAxes returns the number of coordinates in a position.
func findAxes(c *schema.Checker, cfg *schema.Config) int {
	sc := &cfg.Scenario
	if sc.Dimensions != 0 {
		c.Require(sc.Dimensions == 2 || sc.Dimensions == 3, "scenario.dimensions", "is %d, but must be 2 or 3", sc.Dimensions)
		return sc.Dimensions
	}
	axes := len(sc.Region)
	for _, s := range cfg.Sensors {
		if s.Measures == nil && s.Model != rangeBearing {
			return len(sc.Region)
		}
	}
	for _, s := range cfg.Sensors {
		if len(s.Waypoints) > 0 {
			s.Position = s.Waypoints[0].Position
		}
		if n := len(s.Position); s.Measures != nil && n >= 1 && n <= 3 {
			return n
		}
		if s.Measures == nil && len(cfg.Sensors) == 1 {
			return 2
		}
		if !sc.HasOwnRegion() && slices.ContainsFunc(s.Measures, func(name string) bool {
			q, known := schema.QuantityNamed(name)
			return known && q.Axes() == 3
		}) {
			axes = 3
		}
	}
	return axes
}

// buildStation checks a sensor's keys, which are named by the given one, and makes its model.
func (p *Physics) buildStation(c *schema.Checker, cfg *schema.Config, index int, keys schema.Sensor, key string) Station {
	s := Station{Keys: keys, Index: index, Key: key, axes: p.Axes}
	s.Name, s.StdByRange = keys.Label(), keys.StdByRange
	s.OnlyFollows = !schema.ValueOr(keys.StartsTracks, true)
	s.checkPlatform(c)
	switch {
	case c.Err != nil:
	case keys.Measures != nil:
		p.buildListed(c, &s)
	case keys.Model == rangeBearing:
		p.buildRadar(c, &s)
	default:
		p.buildLinear(c, &s, cfg.Scenario.Region)
	}
	if c.Err != nil {
		return s
	}
	s.Pose = s.PoseAt(&cfg.Scenario, 1)
	s.Sensor.Place(&s.Pose)
	if keys.Limited {
		s.Coverage = s.Region
	}
	s.checkSchedule(c)
	s.checkErrors(c)
	s.buildDetection(c, cfg)
	s.buildClutter(c, cfg)
	c.Require(keys.Position == nil && keys.Velocity == nil && keys.Waypoints == nil || s.HasPlace() || keys.Measures != nil, key+".position",
		`has no effect: set sensor.model = "range-bearing", or give detection.by_range`)
	return s
}

func (p *Physics) buildLinear(c *schema.Checker, s *Station, region model.Region) {
	from, axes, key := &s.Keys, p.Axes, s.Key+"."
	c.OneOf(key+"model", from.Model, "position", rangeBearing, linear)
	c.Require(from.RangeStd == 0 && from.BearingStd == 0 && from.Coverage == nil, key+"model",
		`is %q, which ignores range_std, bearing_std and coverage: set it to "range-bearing", or give measures`, from.Model)
	c.Require(from.Std == nil, key+"std", `needs measures, as in measures = ["x", "y"]`)
	c.Require(len(region) == axes, "scenario.region", "has %d axes, but scenario.dimensions is %d: give an interval for each", len(region), axes)
	s.Region = region
	if from.Model == linear {
		s.Sensor.H = c.Matrix(key+"H", from.H, axes, p.StateSize, "a row for each axis of scenario.region, and a column for each component of the state")
		s.Sensor.R = c.Covariance(key+"R", from.R, axes, "a row for each axis of scenario.region", true)
		return
	}
	c.Require(from.H == nil && from.R == nil, key+"model", `is %q, which ignores H and R: set it to "linear"`, from.Model)
	c.Require(axes <= p.StateSize, "scenario.region", "has %d axes, but the state has only %d components", axes, p.StateSize)
	c.Positive(key+"noise_variance", from.NoiseVariance)
	s.Sensor = model.PositionSensor(axes, p.StateSize, from.NoiseVariance)
	if axes <= 3 {
		s.Quantities = model.Quantities()[:axes]
	}
}

func (p *Physics) buildRadar(c *schema.Checker, s *Station) {
	from, key := &s.Keys, s.Key+"."
	c.Require(len(from.Coverage) == 2, key+"coverage", `must be [[least range, greatest range], [first bearing, last bearing]], as in [[0, 2000], [0, "180 deg"]]`)
	c.Require(from.H == nil && from.R == nil, key+"model", `is %q, which ignores H and R: set it to "linear"`, from.Model)
	c.Require(from.NoiseVariance == schema.UsualNoise, key+"noise_variance", "has no effect on a range-bearing sensor: set range_std and bearing_std instead")
	c.Require(from.Std == nil, key+"std", "needs measures: with a model, set range_std and bearing_std instead")
	c.Require(from.RangeStd >= 1e-25, key+"range_std", "is %v, but a range-bearing sensor needs a positive one", from.RangeStd)
	c.Require(from.BearingStd >= 1e-25, key+"bearing_std", `is %v, but a range-bearing sensor needs a positive one, such as "2 deg"`, from.BearingStd)
	requireRadians(c, key+"bearing_std", from.BearingStd)
	s.Quantities = []model.Quantity{model.Range, model.Bearing}
	p.buildInstrument(c, s, []float64{from.RangeStd, from.BearingStd})
}

func requireRadians(c *schema.Checker, key string, std float64) {
	c.Require(std < 1, key, `is %v radians, which is %.0f degrees: if you meant degrees, write "%v deg"`, std, std/schema.Degree, std)
}

func (p *Physics) buildListed(c *schema.Checker, s *Station) {
	from, key := &s.Keys, s.Key+"."
	preset := from.Model != "position" || from.NoiseVariance != schema.UsualNoise || from.H != nil || from.R != nil || from.RangeStd != 0 || from.BearingStd != 0
	c.Require(!preset, key+"measures", "takes the place of model, noise_variance, range_std, bearing_std, H and R: remove those, and give std")
	c.Require(len(from.Measures) > 0, key+"measures", `is empty: list what the sensor measures, as in ["range", "bearing"]`)
	var names []string
	for _, q := range model.Quantities() {
		names = append(names, q.String())
	}
	for _, name := range from.Measures {
		if q, _ := schema.QuantityNamed(name); c.OneOf(key+"measures", name, names...) {
			c.Require(!s.Measures(q), key+"measures", "lists %s twice: remove one", q)
			s.Quantities = append(s.Quantities, q)
		}
	}
	each := fmt.Sprintf("one for each of %v", from.Measures)
	c.Require(len(from.Coverage) == len(from.Measures), key+"coverage", "has %d intervals, but needs %d, as [low, high]: %s", len(from.Coverage), len(from.Measures), each)
	if !c.Length(key+"std", from.Std, len(from.Measures), each) {
		return
	}
	for i, std := range from.Std {
		at := fmt.Sprintf("%sstd[%d]", key, i+1)
		c.Require(std >= 1e-25, at, "is %v, but must be positive", std)
		if s.Quantities[i].IsAngle() {
			requireRadians(c, at, std)
		}
	}
	p.buildInstrument(c, s, from.Std)
}

// buildInstrument makes the model of the sensor's quantities. The two usual sensors
// get their usual forms, which have faster kernels.
func (p *Physics) buildInstrument(c *schema.Checker, s *Station, std []float64) {
	c.Require(p.Axes <= min(3, p.StateSize), s.Key+".measures", "needs a state that begins with 1 to 3 positions, but there are %d axes and %d components", p.Axes, p.StateSize)
	for i := 0; c.Err == nil && i < len(s.Quantities); i++ {
		q := s.Quantities[i]
		c.Require(q.Axes() <= p.Axes, s.Key+".measures", "has %s, which needs %d dimensions, but there are %d: remove it, or set scenario.dimensions = %d and give each position as many values", q, q.Axes(), p.Axes, q.Axes())
		c.Require(!q.UsesVelocity() || p.StateSize >= 2*p.Axes, s.Key+".measures", "has %s, which needs a state of positions and then velocities", q)
		checkInterval(c, s.Key+".coverage", q, s.Keys.Coverage[i])
	}
	s.Region, s.Sensor.R = s.Keys.Coverage, model.Diagonal(append(std, 1)[:max(len(std), 1)]...)
	still := !s.Keys.Moves() && s.Keys.Heading == schema.Heading{}
	switch at := vectorOf(s.Keys.Position); {
	case c.Err != nil:
	case slices.Equal(s.Quantities, model.Quantities()[:p.Axes]):
		s.Sensor.H = model.PositionSensor(p.Axes, p.StateSize, 1).H
	case still && p.Axes == 2 && slices.Equal(s.Quantities, []model.Quantity{model.Range, model.Bearing}):
		s.Sensor.Function = model.Polar{X: at[0], Y: at[1], StateSize: p.StateSize}
	default:
		s.Sensor.Function = &model.Instrument{Measures: s.Quantities, Axes: p.Axes, StateSize: p.StateSize}
	}
}

// slack allows for a π that is rounded.
const slack = 1.002

func requireOneTurn(c *schema.Checker, key string, angle float64) {
	c.Require(math.Abs(angle) <= 2*math.Pi*slack, key, `is %v radians, more than a full turn: if you meant degrees, write "%v deg"`, angle, angle)
}

func checkInterval(c *schema.Checker, key string, q model.Quantity, in [2]float64) {
	rises := in[1]-in[0] >= 1e-30
	inDegrees := fmt.Sprintf(`if you meant degrees, write ["%v deg", "%v deg"]`, in[0], in[1])
	switch q {
	case model.Range:
		c.Require(rises && in[0] >= 0, key, "has the ranges %v, but they must rise from at least 0", in)
	case model.Bearing:
		c.Require(rises, key, `has the bearings %v, but they must rise: to cross the negative x axis, write ["170 deg", "190 deg"]`, in)
		c.Require(in[1]-in[0] <= 2*math.Pi*slack, key, "has the bearings %v radians, more than a full turn: %s", in, inDegrees)
	case model.Elevation:
		c.Require(rises && max(-in[0], in[1]) <= math.Pi/2*slack, key, "has the elevations %v radians, but they must rise, and stay within a right angle of the level: %s", in, inDegrees)
	default:
		c.Require(rises, key, "has the interval %v for %s, but low must be below high", in, q)
	}
}

func (s *Station) checkPlatform(c *schema.Checker) {
	from, key := &s.Keys, s.Key+"."
	if from.Position != nil {
		c.Length(key+"position", from.Position, s.axes, "one for each axis")
	}
	if from.Velocity != nil {
		c.Length(key+"velocity", from.Velocity, s.axes, "one for each axis")
	}
	if from.Waypoints != nil {
		c.Require(from.Position == nil && from.Velocity == nil, key+"waypoints", "take the place of position and velocity: remove those")
		checkWaypoints(c, key+"waypoints", from.Waypoints, s.axes)
	}
	c.Require(s.axes <= 3 || from.Position == nil && !from.Moves(), key+"position", "is for at most three dimensions: remove it")
	c.Require(!from.Heading.Course || from.Moves(), key+"heading", `is "course", but the sensor does not move: give it an angle, a velocity or waypoints`)
	requireOneTurn(c, key+"heading", from.Heading.Angle)
}

func checkWaypoints(c *schema.Checker, key string, points []schema.Waypoint, axes int) {
	c.Require(len(points) >= 2, key, "has %d entries, but needs at least 2, each as { time = 0, position = [0, 0] }", len(points))
	for i, point := range points {
		at := fmt.Sprintf("%s[%d].", key, i+1)
		c.Length(at+"position", point.Position, axes, "one for each axis")
		c.Require(i == 0 || point.Time-points[i-1].Time >= 1e-30, at+"time", "is %v, but the times must rise along the list", point.Time)
	}
}

func (s *Station) checkSchedule(c *schema.Checker) {
	from, key := &s.Keys, s.Key+"."
	c.Require(schema.ValueOr(from.Every, 1) >= 1, key+"every", "is %d, but must be at least 1", schema.ValueOr(from.Every, 1))
	c.Require(schema.ValueOr(from.First, 1) >= 1, key+"first", "is %d, but steps count from 1", schema.ValueOr(from.First, 1))
	if from.ScanPeriod == nil {
		c.Require(from.ScanStart == nil && !from.Clockwise, key+"scan_period", "is missing, but scan_start and clockwise need it: give the time of one turn")
		return
	}
	c.Positive(key+"scan_period", *from.ScanPeriod)
	requireOneTurn(c, key+"scan_start", schema.ValueOr(from.ScanStart, 0))
	c.Require(s.Measures(model.Bearing) || s.Measures(model.X, model.Y), key+"scan_period", "needs a sensor that measures the bearing, or x and y")
}

// checkErrors checks the keys that change the noise.
func (s *Station) checkErrors(c *schema.Checker) {
	from, key := &s.Keys, s.Key+"."
	if from.Bias != nil {
		c.Length(key+"bias", from.Bias, len(s.Region), "one for each measured value")
	}
	c.Between(key+"outliers.share", from.Outliers.Share, 0, 1)
	c.Between(key+"outliers.factor", from.Outliers.Factor, 0, 1e6)
	checkRanges(c, key+"std_by_range", from.StdByRange, "[range, factor] pairs, as in [[1000, 1], [5000, 3]]")
	for _, row := range from.StdByRange {
		c.Require(row[1] >= 1e-6 && row[1] <= 1e6, key+"std_by_range", "has the factor %v, but each pair is [range, factor], with a factor between 1e-6 and 1e6", row[1])
	}
}

func checkRanges(c *schema.Checker, key string, table model.ByRange, form string) {
	c.Require(table == nil || len(table) > 0, key, "is empty: give %s", form)
	for i, row := range table {
		c.Require(row[0] >= 0 && (i == 0 || row[0] > table[i-1][0]), key, "has the range %v, but ranges must rise from at least 0", row[0])
	}
}

// keyOf names a key of the detection or the clutter: the sensor's own, if it sets that.
func (s *Station) keyOf(table string, own map[string]any, name string) string {
	if own[name] != nil {
		return s.Key + "." + table + "." + name
	}
	return table + "." + name
}

func (s *Station) buildDetection(c *schema.Checker, cfg *schema.Config) {
	s.Detection = cfg.Detection
	own := s.Keys.Detection
	if own["pd"] != nil {
		s.Detection.ByRange = nil
	}
	if own != nil {
		c.Err = cmp.Or(c.Err, schema.Decode(&s.Detection, own, s.Key+".detection"))
	}
	c.Schedule(s.keyOf("detection", own, "pd"), s.Detection.PD, 1)
	key := s.keyOf("detection", own, "by_range")
	checkRanges(c, key, s.Detection.ByRange, "[range, pd] pairs, as in [[500, 0.98], [2000, 0.6]]")
	for _, row := range s.Detection.ByRange {
		c.Require(row[1] >= 0 && row[1] <= 1, key, "has the pD %v, but each pair is [range, pd], with pd between 0 and 1", row[1])
	}
	if c.Err == nil {
		s.PD = meanPD(&s.Detection, cfg.Scenario.Steps)
	}
}

// meanPD returns the constant that a filter is told unless assumed_pd says.
func meanPD(d *schema.Detection, steps int) (mean float64) {
	if table := d.ByRange; table != nil {
		least := table[0][1]
		for i := 1; i < len(table); i++ {
			mean += (table[i][1] + table[i-1][1]) / 2 * (table[i][0] - table[i-1][0]) / (table[len(table)-1][0] - table[0][0])
			least = min(least, table[i][1])
		}
		return min(max(mean, least), 1)
	}
	if len(d.PD) == 1 {
		return d.PD[0].Value
	}
	for k := range steps {
		mean += d.PD.At(k + 1)
	}
	return mean / float64(steps)
}
