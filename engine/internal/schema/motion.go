package schema

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"trajbench/model"
)

// The values of motion.model. Linear is also one of sensor.model.
const (
	constantVelocity   = "cv"
	continuousVelocity = "cv-continuous"
	Accelerating       = "ca"
	Turning            = "ct"
	Linear             = "linear"
)

const maxStateSize = 24

// StateSpace is a checked motion, and the layout of its state.
type StateSpace struct {
	MotionKeys Motion   // With modes, these are of the first that has the longest state.
	Modes      []Motion // if a filter is told several
	ModeChange float64  // the probability of a change of mode in scenario.dt

	Axes, StateSize int

	// Coordinates has for each axis of the position its component of the state. It is −1 where sensor.H mixes several.
	Coordinates []int
}

// Over returns the model that checked keys stand for. A linear one holds for scenario.dt alone.
func (m *Motion) Over(axes int, interval float64) model.Motion {
	switch m.Model {
	case constantVelocity:
		return model.ConstantVelocity(axes, interval, m.AccelVariance)
	case continuousVelocity:
		return model.ContinuousVelocity(axes, interval, m.AccelVariance)
	case Accelerating:
		return model.ConstantAcceleration(axes, interval, m.AccelVariance)
	case Turning:
		if axes == 2 {
			return model.CoordinatedTurn(interval, m.AccelVariance, m.TurnVariance)
		}
		return model.CoordinatedTurn3(interval, m.AccelVariance, m.TurnVariance)
	}
	return model.Motion{F: dense(m.F), Q: symmetric(dense(m.Q))}
}

func (m *Motion) stateSize(axes int) int {
	switch m.Model {
	case Accelerating:
		return 3 * axes
	case Turning:
		return 2*axes + 1
	case Linear:
		return len(m.F)
	}
	return 2 * axes
}

// setMotion checks a motion with no modes, whose table has the given key.
func (p *StateSpace) setMotion(c *Checker, m Motion, key string, sc *Scenario) {
	m.check(c, key+".", p.Axes, sc)
	p.MotionKeys, p.StateSize = m, m.stateSize(p.Axes)
}

func (m *Motion) check(c *Checker, prefix string, axes int, sc *Scenario) {
	c.OneOf(prefix+"model", m.Model, constantVelocity, continuousVelocity, Accelerating, Turning, Linear)
	c.Require(m.TurnVariance == 0 || m.Model == Turning, prefix+"turn_variance",
		`is given, but the model is %q: set it to "ct", or remove this`, m.Model)
	if m.Model == Linear {
		m.checkMatrices(c, prefix, sc)
		return
	}
	c.Require(m.F == nil && m.Q == nil, prefix+"model", `is %q, which ignores F and Q: set it to "linear"`, m.Model)
	c.Require(m.AccelVariance >= 0, prefix+"accel_variance", "is %v, but a variance must be at least 0", m.AccelVariance)
	if m.Model == Turning {
		c.Require(axes == 2 || axes == 3, prefix+"model",
			`is "ct", which turns in a plane, but scenario.region has %d axes: give it 2 or 3`, axes)
		c.Require(m.TurnVariance >= 0 && m.TurnVariance*math.Pow(sc.DT, 4) < 1, prefix+"turn_variance",
			"is %v, but must be at least 0, and turn a target by well under a radian in a step: "+
				"it is in radians squared, so (1 degree)² is 0.000305", m.TurnVariance)
	}
}

func (m *Motion) checkMatrices(c *Checker, prefix string, sc *Scenario) {
	c.Require(!sc.IsUneven(), prefix+"model",
		`is "linear", whose F and Q hold for one interval, but the times are uneven: use a model such as "cv-continuous"`)
	n := len(m.F)
	c.Require(n >= 1 && n <= maxStateSize, prefix+"F",
		"has %d rows, but a linear model needs 1 to %d, as in F = [[1, 1], [0, 1]]", n, maxStateSize)
	f := c.Matrix(prefix+"F", m.F, n, n, "it is square")
	c.Covariance(prefix+"Q", m.Q, n, "the size of F", false)
	if c.Err != nil {
		return
	}
	var power mat.Dense
	power.Pow(f, sc.Steps)
	c.Require(mat.Norm(&power, 2) < 1e50 && !math.IsNaN(mat.Sum(&power)), prefix+"F",
		"makes a state grow past 1e50 times its size in %d steps: check its entries", sc.Steps)
}

// layout says what the components of a state are.
func (p *StateSpace) layout() string {
	layout := fmt.Sprintf("positions, then velocities, for %d axes", p.Axes)
	switch p.MotionKeys.Model {
	case Linear:
		return "one for each row of motion.F"
	case Accelerating:
		return layout + ", then accelerations"
	case Turning:
		if p.Axes == 2 {
			layout = "x, y, vx, vy"
		}
		return layout + ` and the turn rate, for the motion "ct"`
	}
	return layout
}

// checkLength requires a value for each component of the state.
func (p *StateSpace) checkLength(c *Checker, key string, values []float64) bool {
	return c.Length(key, values, p.StateSize, p.layout())
}

// checkTurn refuses a state's turn rate that was meant as degrees.
func (p *StateSpace) checkTurn(c *Checker, key string, state []float64, dt float64) {
	if p.MotionKeys.Model == Turning && len(state) == p.StateSize {
		rate := state[len(state)-1]
		c.Require(math.Abs(rate)*dt < 2, key,
			`has the turn rate %v, in radians: if you meant degrees, write "%v deg"`, rate, rate)
	}
}
