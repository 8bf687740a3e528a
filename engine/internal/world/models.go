package world

import (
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

// Physics is a motion and some sensors: the true ones, or those that a filter is told.
type Physics struct {
	MotionKeys schema.Motion
	Modes      []schema.Motion // if a filter is told several
	Motion     model.Motion    // over scenario.dt
	Stations   []Station

	Axes, StateSize int

	modeChange float64
	prefix     string // of its keys
}

// MotionOver returns the motion over an interval, with its modes. The usual interval is dt.
func (p *Physics) MotionOver(interval, dt float64) model.Motion {
	m := presetMotion(p.MotionKeys, p.Axes, interval)
	if p.Modes != nil {
		m.Switching = &model.Switching{Change: model.ChanceOver(p.modeChange, interval/dt)}
		for _, keys := range p.Modes {
			m.Switching.Modes = append(m.Switching.Modes, p.lengthen(presetMotion(keys, p.Axes, interval), dt))
		}
	}
	return m
}

func presetMotion(keys schema.Motion, axes int, interval float64) model.Motion {
	switch {
	case keys.Model != turning:
		return motionPresets[keys.Model](axes, interval, keys.AccelVariance)
	case axes == 2:
		return model.CoordinatedTurn(interval, keys.AccelVariance, keys.TurnVariance)
	}
	return model.CoordinatedTurn3(interval, keys.AccelVariance, keys.TurnVariance)
}

func (p *Physics) setMotion(c *schema.Checker, scenario *schema.Scenario) {
	p.Motion = p.buildMotion(c, p.MotionKeys, p.prefix+"motion.", scenario)
	if c.Err == nil {
		_, p.StateSize = p.Motion.Map().Dims()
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
	if from.Model == turning {
		c.Require(p.Axes == 2 || p.Axes == 3, key+"model", `is "ct", which turns in a plane, but scenario.region has %d axes: give it 2 or 3`, p.Axes)
		c.Require(from.TurnVariance >= 0 && from.TurnVariance*math.Pow(scenario.DT, 4) < 1, key+"turn_variance",
			"is %v, but must be at least 0, and turn a target by well under a radian in a step: it is in radians squared, so (1 degree)² is 0.000305", from.TurnVariance)
	}
	if from.Model != linear {
		return presetMotion(from, p.Axes, scenario.DT)
	}
	c.Require(!scenario.IsUneven(), key+"model", `is "linear", whose F and Q hold for one interval, but the times are uneven: use a model such as "cv-continuous"`)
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

func (p *Physics) stateLayout() string {
	layout := fmt.Sprintf("positions, then velocities, for %d axes", p.Axes)
	switch p.MotionKeys.Model {
	case linear:
		return "one for each row of motion.F"
	case accelerating:
		return layout + ", then accelerations"
	case turning:
		if p.Axes == 2 {
			layout = "x, y, vx, vy"
		}
		return layout + ` and the turn rate, for the motion "ct"`
	}
	return layout
}

// position returns the component of the state that is an axis of the position, or -1.
func (p *Physics) position(axis int) int {
	at := slices.IndexFunc(p.Stations, func(s Station) bool { return s.Keys.Model == linear })
	if at < 0 {
		return axis
	}
	row := p.Stations[at].Sensor.H.RawRowView(axis)
	picked := slices.Index(row, 1)
	for i, v := range row {
		if v != 0 && i != picked {
			return -1
		}
	}
	return picked
}
