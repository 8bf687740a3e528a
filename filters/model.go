package filters

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/model"
)

// Model is what a filter is told about the world.
type Model struct {
	Motion  model.Motion
	Sensor  model.Sensor
	Births  []model.Gaussian // intensity of new targets at each step
	Clutter model.Clutter
	PD      float64 // in [0, 1]; used only by the kinds that are told it
	Limited bool    // nothing outside Clutter.Region is detected
}

// Check reports the first part of the model whose shape or range is wrong.
func (m *Model) Check() error {
	if m.Motion.Map() == nil || m.Sensor.Map() == nil {
		return errors.New("filters: the model needs a Motion and a Sensor")
	}
	dim, n := m.Sensor.Map().Dims()
	if rows, cols := m.Motion.Map().Dims(); rows != n || cols != n {
		return fmt.Errorf("filters: the motion is %d×%d, but the sensor takes a state of %d", rows, cols, n)
	}
	if !(m.PD >= 0 && m.PD <= 1) {
		return fmt.Errorf("filters: PD is %v, but must be between 0 and 1", m.PD)
	}
	err := errors.Join(checkCovariance("Q", m.Motion.Q, n, 0), checkCovariance("R", m.Sensor.R, dim, dim), checkClutter(&m.Clutter, dim))
	if s := m.Motion.Switching; s != nil {
		if len(s.Modes) == 0 || !(s.Change >= 0 && s.Change <= 1) {
			return errors.New("filters: a Switching needs some Modes, and a Change between 0 and 1")
		}
		for _, mode := range s.Modes {
			one := *m
			one.Motion = mode
			if mode.Switching != nil {
				return errors.New("filters: a mode cannot have modes of its own")
			}
			err = errors.Join(err, one.Check())
		}
	}
	for i, b := range m.Births {
		if len(b.Mean) != n || slices.ContainsFunc(append(model.Constant(b.Weight), b.Schedule...), func(c model.Change) bool { return !(c.Value >= 0 && c.Value <= math.MaxFloat64) }) {
			return fmt.Errorf("filters: birth %d needs a mean of length %d and a weight of at least 0", i, n)
		}
		err = errors.Join(err, checkCovariance(fmt.Sprintf("the covariance of birth %d", i), b.Cov, n, 0))
	}
	return err
}

func checkCovariance(name string, cov *mat.Dense, size, leastRank int) error {
	_, rank, err := model.Factor(cov)
	if err != nil {
		return fmt.Errorf("filters: %s %w", name, err)
	}
	if n, _ := cov.Dims(); n != size || rank < leastRank {
		return fmt.Errorf("filters: %s must be %d×%d, with rank at least %d", name, size, size, leastRank)
	}
	return nil
}

func checkClutter(c *model.Clutter, dim int) error {
	if len(c.Region) != dim || !(c.Region.Volume() > 0) {
		return fmt.Errorf("filters: the clutter region needs low < high for each of %d axes", dim)
	}
	for _, r := range c.Rate {
		switch {
		case !(r.Value >= 0 && r.Value <= math.MaxFloat64):
			return fmt.Errorf("filters: the clutter rate is %v, but must be at least 0", r.Value)
		case c.Count == "", c.Count == model.Poisson, c.Count == model.NegativeBinomial && c.Size > 0, c.Count == model.Binomial && c.Size > r.Value:
		default:
			return fmt.Errorf("filters: no clutter count is %q with size %v and mean %v", c.Count, c.Size, r.Value)
		}
	}
	share := 0.0
	for _, h := range c.Hotspots {
		share += h.Weight
		if len(h.Mean) != dim || len(h.Std) != dim || !(h.Weight >= 0 && share < 1 && c.Density(h.Mean) > 0) {
			return fmt.Errorf("filters: hot spots need a mean and a positive std of length %d, and weights that sum to less than 1", dim)
		}
	}
	return nil
}

// covers returns nil, or for a limited sensor a test of whether it sees a state.
func (m *Model) covers() func(state []float64) bool {
	if !m.Limited {
		return nil
	}
	z, measure := make([]float64, len(m.Clutter.Region)), m.Sensor.Map()
	return func(state []float64) bool {
		measure.Apply(z, state)
		return m.Sensor.Fold(z, m.Clutter.Region)
	}
}
