package schema

import (
	"fmt"
	"slices"

	"trajbench/model"
)

// A file says what a sensor measures in one of three ways. Each function here
// checks one, and sets a Station's Quantities, Region, H and R.

// The values of sensor.model, beside Linear.
const (
	position     = "position"
	rangeBearing = "range-bearing"
)

// leastStd keeps a variance from underflowing.
const leastStd = 1e-25

// coversScenario reports whether the sensor's measurements lie in scenario.region, and not in a coverage of its own.
func (s *Sensor) coversScenario() bool { return s.Measures == nil && s.Model != rangeBearing }

// fromRegion reads the models "position" and "linear".
func (s *Station) fromRegion(c *Checker, stateSize int, region model.Region) {
	from, axes, key := &s.Keys, s.Axes, s.Key+"."
	c.OneOf(key+"model", from.Model, position, rangeBearing, Linear)
	c.Require(from.RangeStd == 0 && from.BearingStd == 0 && from.Coverage == nil, key+"model",
		`is %q, which ignores range_std, bearing_std and coverage: set it to "range-bearing", or give measures`, from.Model)
	c.Require(from.Std == nil, key+"std", `needs measures, as in measures = ["x", "y"]`)
	c.Require(len(region) == axes, "scenario.region",
		"has %d axes, but scenario.dimensions is %d: give an interval for each", len(region), axes)
	s.Region = region
	if from.Model == Linear {
		const rows = "a row for each axis of scenario.region"
		s.H = c.Matrix(key+"H", from.H, axes, stateSize, rows+", and a column for each component of the state")
		s.R = c.Covariance(key+"R", from.R, axes, rows, true)
		return
	}
	s.refuseMatrices(c)
	c.Require(axes <= stateSize, "scenario.region", "has %d axes, but the state has only %d components", axes, stateSize)
	c.Positive(key+"noise_variance", from.NoiseVariance)
	sensor := model.PositionSensor(axes, stateSize, from.NoiseVariance)
	s.H, s.R = sensor.H, sensor.R
	if axes <= 3 {
		s.Quantities = model.Quantities()[:axes]
	}
}

func (s *Station) refuseMatrices(c *Checker) {
	c.Require(s.Keys.H == nil && s.Keys.R == nil, s.Key+".model",
		`is %q, which ignores H and R: set it to "linear"`, s.Keys.Model)
}

// fromRangeBearing reads the model "range-bearing".
func (s *Station) fromRangeBearing(c *Checker, stateSize int) {
	from, key := &s.Keys, s.Key+"."
	s.Quantities = []model.Quantity{model.Range, model.Bearing}
	s.checkAngles(c, &from.written, "coverage", key+"coverage")
	c.Require(len(from.Coverage) == 2, key+"coverage",
		`must be [[least range, greatest range], [first bearing, last bearing]], as in [[0, 2000], [0, "180 deg"]]`)
	s.refuseMatrices(c)
	c.Require(from.NoiseVariance == usualNoise, key+"noise_variance",
		"has no effect on a range-bearing sensor: set range_std and bearing_std instead")
	c.Require(from.Std == nil, key+"std", "needs measures: with a model, set range_std and bearing_std instead")
	c.Require(from.RangeStd >= leastStd, key+"range_std",
		"is %v, but a range-bearing sensor needs a positive one", from.RangeStd)
	c.Require(from.BearingStd >= leastStd, key+"bearing_std",
		`is %v, but a range-bearing sensor needs a positive one, such as "2 deg"`, from.BearingStd)
	c.underOneRadian(key+"bearing_std", from.BearingStd)
	s.fromQuantities(c, stateSize, []float64{from.RangeStd, from.BearingStd})
}

// fromMeasures reads a list of quantities.
func (s *Station) fromMeasures(c *Checker, stateSize int) {
	from, key := &s.Keys, s.Key+"."
	hasModel := from.Model != position || from.H != nil || from.R != nil
	hasNoise := from.NoiseVariance != usualNoise || from.RangeStd != 0 || from.BearingStd != 0
	c.Require(!hasModel && !hasNoise, key+"measures",
		"takes the place of model, noise_variance, range_std, bearing_std, H and R: remove those, and give std")
	c.Require(len(from.Measures) > 0, key+"measures",
		`is empty: list what the sensor measures, as in ["range", "bearing"]`)
	for _, name := range from.Measures {
		if q, _ := quantityNamed(name); c.OneOf(key+"measures", name, quantityNames...) {
			c.Require(!s.Measures(q), key+"measures", "lists %s twice: remove one", q)
			s.Quantities = append(s.Quantities, q)
		}
	}
	s.checkAngles(c, &from.written, "std", key+"std")
	s.checkAngles(c, &from.written, "coverage", key+"coverage")
	each := fmt.Sprintf("one for each of %v", from.Measures)
	c.Require(len(from.Coverage) == len(from.Measures), key+"coverage",
		"has %d intervals, but needs %d, as [low, high]: %s", len(from.Coverage), len(from.Measures), each)
	if !c.Length(key+"std", from.Std, len(from.Measures), each) {
		return
	}
	for i, std := range from.Std {
		at := fmt.Sprintf("%sstd[%d]", key, i+1)
		c.Require(std >= leastStd, at, "is %v, but must be positive", std)
		if s.Quantities[i].IsAngle() {
			c.underOneRadian(at, std)
		}
	}
	s.fromQuantities(c, stateSize, from.Std)
}

// fromQuantities completes a sensor that has Quantities, a coverage, and a standard deviation for each.
func (s *Station) fromQuantities(c *Checker, stateSize int, std []float64) {
	key := s.Key + ".measures"
	if !c.Require(s.Axes <= min(3, stateSize), key,
		"needs a state that begins with 1 to 3 positions, but there are %d axes and %d components", s.Axes, stateSize) {
		return
	}
	for i, q := range s.Quantities {
		c.Require(q.Axes() <= s.Axes, key, "has %s, which needs %d dimensions, but there are %d: "+
			"remove it, or set scenario.dimensions = %[2]d and give each position as many values", q, q.Axes(), s.Axes)
		c.Require(!q.UsesVelocity() || stateSize >= 2*s.Axes, key,
			"has %s, which needs a state of positions and then velocities", q)
		c.interval(s.Key+".coverage", q, s.Keys.Coverage[i])
	}
	s.Region, s.R = s.Keys.Coverage, model.Diagonal(std...)
	if slices.Equal(s.Quantities, model.Quantities()[:s.Axes]) {
		s.H = model.PositionSensor(s.Axes, stateSize, 1).H
	}
}

// quantityNames is in the order of the quantities' numbers.
var quantityNames = func() (names []string) {
	for _, q := range model.Quantities() {
		names = append(names, q.String())
	}
	return names
}()

func quantityNamed(name string) (q model.Quantity, known bool) {
	at := slices.Index(quantityNames, name)
	return model.Quantity(at), at >= 0
}
