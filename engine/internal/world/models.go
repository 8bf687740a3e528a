package world

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/engine/internal/schema"
	"trajbench/model"
)

// Models that are not plain presets.
const (
	linear       = "linear"
	turning      = "ct"
	accelerating = "ca"
	rangeBearing = "range-bearing"
)

const maxStateSize = 24

var motionPresets = map[string]func(axes int, dt, noise float64) model.Motion{
	"cv":            model.ConstantVelocity,
	"cv-continuous": model.ContinuousVelocity,
	"ca":            model.ConstantAcceleration,
}

// Physics is a motion and a sensor: the true ones, or those that a filter is told.
type Physics struct {
	MotionKeys schema.Motion
	Modes      []schema.Motion // if a filter is told several
	SensorKeys schema.Sensor
	Motion     model.Motion
	Sensor     model.Sensor
	Region     model.Region // of the measurements

	prefix    string // of its keys
	stateSize int
}

// axes returns the number of coordinates in a position.
func (p *Physics) axes() int { return len(p.Region) }

func (p *Physics) build(c *schema.Checker, scenario *schema.Scenario) {
	p.Region = scenario.Region
	if p.SensorKeys.Model == rangeBearing {
		p.Region = p.SensorKeys.Coverage
		if !c.Require(len(p.Region) == 2, p.prefix+"sensor.coverage", `must be [[least range, greatest range], [first bearing, last bearing]], as in [[0, 2000], [0, "180 deg"]]`) {
			return
		}
	}
	p.Motion = p.buildMotion(c, p.MotionKeys, p.prefix+"motion.", scenario)
	if c.Err == nil {
		_, p.stateSize = p.Motion.Map().Dims()
		p.buildSensor(c)
	}
}

func (p *Physics) buildMotion(c *schema.Checker, from schema.Motion, key string, scenario *schema.Scenario) (out model.Motion) {
	if !c.OneOf(key+"model", from.Model, "cv", "cv-continuous", "ca", turning, linear) {
		return out
	}
	c.Require(from.TurnVariance == 0 || from.Model == turning, key+"turn_variance", `is given, but the model is %q: set it to "ct", or remove this`, from.Model)
	if from.Model != linear {
		c.Require(from.F == nil && from.Q == nil, key+"model", `is %q, which ignores F and Q: set it to "linear"`, from.Model)
		c.Require(from.AccelVariance >= 0, key+"accel_variance", "is %v, but a variance must be at least 0", from.AccelVariance)
	}
	if preset := motionPresets[from.Model]; preset != nil {
		return preset(p.axes(), scenario.DT, from.AccelVariance)
	}
	if from.Model == turning {
		c.Require(p.axes() == 2, key+"model", `is "ct", which turns in a plane, but scenario.region has %d axes: give it 2`, p.axes())
		c.Require(from.TurnVariance >= 0 && from.TurnVariance*math.Pow(scenario.DT, 4) < 1, key+"turn_variance",
			"is %v, but must be at least 0, and turn a target by well under a radian in a step: it is in radians squared, so (1 degree)² is 0.000305", from.TurnVariance)
		return model.CoordinatedTurn(scenario.DT, from.AccelVariance, from.TurnVariance)
	}
	n := len(from.F)
	c.Require(n >= 1 && n <= maxStateSize, key+"F", "has %d rows, but a linear model needs 1 to %d, as in F = [[1, 1], [0, 1]]", n, maxStateSize)
	out.F, out.Q = c.Matrix(key+"F", from.F, n, n, "it is square"), c.Covariance(key+"Q", from.Q, n, "the size of F", false)
	if c.Err == nil {
		var power mat.Dense
		power.Pow(out.F, scenario.Steps)
		c.Require(mat.Norm(&power, 2) < 1e50 && !math.IsNaN(mat.Sum(&power)), key+"F", "makes a state grow past 1e50 times its size in %d steps: check its entries", scenario.Steps)
	}
	return out
}

// usualNoise is the default of sensor.noise_variance.
const usualNoise = 2

func (p *Physics) buildSensor(c *schema.Checker) {
	from, axes, key := p.SensorKeys, p.axes(), p.prefix+"sensor."
	c.OneOf(key+"model", from.Model, "position", rangeBearing, linear)
	if from.Position != nil {
		c.Length(key+"position", from.Position, axes, "one for each axis")
	}
	if from.Model != rangeBearing {
		c.Require(from.RangeStd == 0 && from.BearingStd == 0 && from.Coverage == nil, key+"model", `is %q, which ignores range_std, bearing_std and coverage: set it to "range-bearing"`, from.Model)
	}
	if from.Model == linear {
		p.Sensor.H = c.Matrix(key+"H", from.H, axes, p.stateSize, "a row for each axis of scenario.region, and a column for each component of the state")
		p.Sensor.R = c.Covariance(key+"R", from.R, axes, "a row for each axis of scenario.region", true)
		return
	}
	c.Require(from.H == nil && from.R == nil, key+"model", `is %q, which ignores H and R: set it to "linear"`, from.Model)
	c.Require(axes <= p.stateSize, "scenario.region", "has %d axes, but the state has only %d components", axes, p.stateSize)
	if from.Model != rangeBearing {
		c.Positive(key+"noise_variance", from.NoiseVariance)
		p.Sensor = model.PositionSensor(axes, p.stateSize, from.NoiseVariance)
		return
	}
	c.Require(from.NoiseVariance == usualNoise, key+"noise_variance", "has no effect on a range-bearing sensor: set range_std and bearing_std instead")
	c.Require(from.RangeStd >= 1e-25, key+"range_std", "is %v, but a range-bearing sensor needs a positive one", from.RangeStd)
	c.Require(from.BearingStd >= 1e-25, key+"bearing_std", `is %v, but a range-bearing sensor needs a positive one, such as "2 deg"`, from.BearingStd)
	c.Require(from.BearingStd < 1, key+"bearing_std", `is %v radians, which is %.0f degrees: if you meant degrees, write "%v deg"`, from.BearingStd, from.BearingStd/schema.Degree, from.BearingStd)
	ranges, bearings := from.Coverage[0], from.Coverage[1]
	c.Require(ranges[0] >= 0 && ranges[1]-ranges[0] >= 1e-30, key+"coverage", "has the ranges %v, but they must rise from at least 0", ranges)
	c.Require(bearings[1]-bearings[0] >= 1e-30, key+"coverage", `has the bearings %v, but they must rise: to cross the negative x axis, write ["170 deg", "190 deg"]`, bearings)
	c.Require(bearings[1]-bearings[0] <= 2*math.Pi*1.002, key+"coverage", `has the bearings %v radians, more than a full turn: if you meant degrees, write ["%v deg", "%v deg"]`, bearings, bearings[0], bearings[1])
	radar, _ := from.Radar()
	p.Sensor = model.RangeBearing(p.stateSize, [2]float64{radar.X, radar.Y}, from.RangeStd, from.BearingStd)
}

func (p *Physics) stateLayout() string {
	return cmp.Or(
		map[string]string{linear: "one for each row of motion.F", turning: `x, y, vx, vy and the turn rate, for the motion "ct"`}[p.MotionKeys.Model],
		fmt.Sprintf("positions, then velocities, for %d axes", p.axes())+map[string]string{"ca": ", then accelerations"}[p.MotionKeys.Model])
}

// position returns the component of the state that is an axis of the position, or -1.
func (p *Physics) position(axis int) int {
	if p.Sensor.H == nil {
		return axis
	}
	row := p.Sensor.H.RawRowView(axis)
	at := slices.Index(row, 1)
	for i, v := range row {
		if v != 0 && i != at {
			return -1
		}
	}
	return at
}
