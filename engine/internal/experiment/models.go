package experiment

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/model"
)

// linear is the model that a file gives as matrices.
const linear = "linear"

const maxStateSize = 24

var motionPresets = map[string]func(axes int, dt, noise float64) model.Motion{
	"cv":            model.ConstantVelocity,
	"cv-continuous": model.ContinuousVelocity,
	"ca":            model.ConstantAcceleration,
}

func (c *checker) matrix(key string, rows [][]float64, r, cols int, why string) *mat.Dense {
	c.require(len(rows) == r, key, "has %d rows, but must be %d×%d: %s", len(rows), r, cols, why)
	for i, row := range rows {
		c.require(len(row) == cols, key, "has %d values in row %d, but must be %d×%d: %s", len(row), i+1, r, cols, why)
	}
	if c.err != nil {
		return nil
	}
	return mat.NewDense(r, cols, slices.Concat(rows...))
}

// covariance checks a matrix, and evens out any rounding between its halves.
func (c *checker) covariance(key string, rows [][]float64, n int, why string, definite bool) *mat.Dense {
	m := c.matrix(key, rows, n, n, why)
	if m == nil {
		return nil
	}
	_, rank, err := model.Factor(m)
	c.require(err == nil, key, "%v", err)
	c.require(!definite || rank == n, key, "is singular, but must be positive definite: give every measurement some noise of its own")
	var even mat.Dense
	even.Add(m, m.T())
	even.Scale(0.5, &even)
	return &even
}

func (s *Setup) buildMotion(c *checker) {
	from := s.Config.Motion
	if !c.oneOf("motion.model", from.Model, "cv", "cv-continuous", "ca", linear) {
		return
	}
	if preset := motionPresets[from.Model]; preset != nil {
		c.require(from.F == nil && from.Q == nil, "motion.model", `is %q, which ignores motion.F and motion.Q: set it to "linear"`, from.Model)
		c.require(from.AccelVariance >= 0, "motion.accel_variance", "is %v, but a variance must be at least 0", from.AccelVariance)
		s.Motion = preset(len(s.Scenario.Region), s.Scenario.DT, from.AccelVariance)
		s.stateSize, _ = s.Motion.F.Dims()
		return
	}
	n := len(from.F)
	c.require(n >= 1 && n <= maxStateSize, "motion.F", "has %d rows, but a linear model needs 1 to %d, as in F = [[1, 1], [0, 1]]", n, maxStateSize)
	s.stateSize, s.Motion.F = n, c.matrix("motion.F", from.F, n, n, "it is square")
	s.Motion.Q = c.covariance("motion.Q", from.Q, n, "the size of motion.F", false)
	if c.err == nil {
		var power mat.Dense
		power.Pow(s.Motion.F, s.Scenario.Steps)
		c.require(mat.Norm(&power, 2) < 1e50 && !math.IsNaN(mat.Sum(&power)), "motion.F", "makes a state grow past 1e50 times its size in %d steps: check its entries", s.Scenario.Steps)
	}
}

func (s *Setup) buildSensor(c *checker) {
	from, axes := s.Config.Sensor, len(s.Scenario.Region)
	c.oneOf("sensor.model", from.Model, "position", linear)
	if from.Model == linear {
		s.Sensor.H = c.matrix("sensor.H", from.H, axes, s.stateSize, "a row for each axis of scenario.region, and a column for each component of the state")
		s.Sensor.R = c.covariance("sensor.R", from.R, axes, "a row for each axis of scenario.region", true)
		return
	}
	c.require(from.H == nil && from.R == nil, "sensor.model", `is %q, which ignores sensor.H and sensor.R: set it to "linear"`, from.Model)
	c.require(axes <= s.stateSize, "scenario.region", "has %d axes, but the state has only %d components", axes, s.stateSize)
	c.positive("sensor.noise_variance", from.NoiseVariance)
	s.Sensor = model.PositionSensor(axes, s.stateSize, from.NoiseVariance)
}

func (s *Setup) stateLayout() string {
	if s.Config.Motion.Model == linear {
		return "one for each row of motion.F"
	}
	layout := fmt.Sprintf("positions, then velocities, for the %d axes of scenario.region", len(s.Scenario.Region))
	if s.Config.Motion.Model == "ca" {
		layout += ", then accelerations"
	}
	return layout
}

// selected returns the one component that a row of H picks out, or -1.
func selected(row []float64) int {
	at := slices.Index(row, 1)
	for i, v := range row {
		if v != 0 && i != at {
			return -1
		}
	}
	return at
}

func (s *Setup) buildBirths(c *checker) {
	for i, b := range s.Births {
		key := fmt.Sprintf("birth[%d]", i+1)
		c.between(key+".weight", b.Weight, 0, 1e4)
		if c.require(b.Broad || b.SpeedStd == nil, key+".speed_std", "needs broad = true; otherwise give std"); b.Broad {
			b.Mean, b.Std = s.broad(c, key, b)
		}
		c.length(key+".mean", b.Mean, s.stateSize, s.stateLayout())
		out := model.Gaussian{Weight: b.Weight, Mean: b.Mean}
		if b.Covariance != nil {
			c.require(b.Std == nil, key, "has both std and covariance: remove one")
			out.Cov = c.covariance(key+".covariance", b.Covariance, s.stateSize, "the size of the state", false)
		} else if c.length(key+".std", b.Std, s.stateSize, s.stateLayout()) {
			c.require(slices.Min(b.Std) >= 0, key+".std", "holds %v, but a standard deviation must be at least 0", slices.Min(b.Std))
			out.Cov = model.Diagonal(b.Std...)
		}
		s.births = append(s.births, out)
	}
}

// broad centres a birth on the region, with half its longest side as the
// deviation of each position, and speed_std as that of every other component.
// Equal deviations keep the axes alike, which the fastest kernel needs.
func (s *Setup) broad(c *checker, key string, b Birth) (mean, std []float64) {
	c.require(b.Mean == nil && b.Std == nil && b.Covariance == nil, key, "is broad, so it takes speed_std in place of mean, std and covariance")
	c.require(valueOr(b.SpeedStd, -1) >= 0, key, "is broad, so it needs speed_std: how fast a new target may be along one axis, at least 0")
	mean, std = make([]float64, s.stateSize), slices.Repeat([]float64{valueOr(b.SpeedStd, 0)}, s.stateSize)
	longest := 0.0
	for _, axis := range s.Scenario.Region {
		longest = max(longest, axis[1]-axis[0])
	}
	for i, axis := range s.Scenario.Region {
		at := selected(s.Sensor.H.RawRowView(i))
		if c.require(at >= 0, key+".broad", "needs a sensor.H that simply picks out positions: give mean and std instead") {
			mean[at], std[at] = (axis[0]+axis[1])/2, longest/2
		}
	}
	return mean, std
}
