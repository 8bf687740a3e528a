package filters

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/filters/internal/core"
	"trajbench/model"
)

// Model is what a filter is told about the world.
type Model struct {
	Motion model.Motion
	Births []model.Gaussian // intensity of new targets at each step

	// These describe one sensor.
	Sensor  model.Sensor
	Clutter model.Clutter
	PD      float64 // in [0, 1]; used only by the kinds that are told it
	Limited bool    // nothing outside Clutter.Region is detected

	// Sensors, if not nil, takes the place of those four.
	Sensors []model.Observer

	// DT is the length of the step for which Motion, Births and the Settings are stated. Zero means 1.
	DT float64
	// Dynamics gives the motion over any other interval. If it is nil, every step is DT long.
	Dynamics model.Dynamics
}

// Observers returns the model's sensors, in whichever way it states them.
func (m *Model) Observers() []model.Observer {
	if m.Sensors != nil {
		return slices.Clone(m.Sensors)
	}
	one := model.Observer{Sensor: m.Sensor, Clutter: m.Clutter, PD: m.PD}
	if m.Limited {
		one.Coverage = m.Clutter.Region
	}
	if radar, ok := m.Sensor.Function.(model.Polar); ok {
		one.Pose.Position = [3]float64{radar.X, radar.Y}
	} else if in, ok := m.Sensor.Function.(*model.Instrument); ok {
		one.Pose = in.Pose
	}
	return []model.Observer{one}
}

func (m *Model) core() core.Model {
	return core.Model{
		Motion: m.Motion, Dynamics: m.Dynamics, DT: cmp.Or(m.DT, 1), Sensors: m.Observers(), Births: m.Births,
		Irregular: m.Sensors != nil || m.Dynamics != nil,
	}
}

// Check reports the first part of the model whose shape or range is wrong.
func (m *Model) Check() error {
	sensors := m.Observers()
	if m.Motion.Map() == nil || len(sensors) == 0 {
		return errNoParts
	}
	if !(m.DT >= 0 && m.DT <= math.MaxFloat64) {
		return fmt.Errorf("filters: DT is %v, but must be positive", m.DT)
	}
	_, n := m.Motion.Map().Dims()
	for i := range sensors {
		if err := checkObserver(&sensors[i], n); err != nil {
			return err
		}
	}
	return cmp.Or(checkMotion(m.Motion, n), checkModes(m.Motion.Switching, n), checkBirths(m.Births, n))
}

var errNoParts = errors.New("filters: the model needs a Motion and a Sensor")

func checkMotion(m model.Motion, n int) error {
	if m.Map() == nil {
		return errNoParts
	}
	if rows, cols := m.Map().Dims(); rows != n || cols != n {
		return fmt.Errorf("filters: the motion is %d×%d, but the sensor takes a state of %d", rows, cols, n)
	}
	return checkCovariance("Q", m.Q, n, 0)
}

func checkModes(s *model.Switching, n int) (err error) {
	if s == nil {
		return nil
	}
	if len(s.Modes) == 0 || !(s.Change >= 0 && s.Change <= 1) {
		return errors.New("filters: a Switching needs some Modes, and a Change between 0 and 1")
	}
	for _, mode := range s.Modes {
		if mode.Switching != nil {
			return errors.New("filters: a mode cannot have modes of its own")
		}
		err = cmp.Or(err, checkMotion(mode, n))
	}
	return err
}

func checkBirths(births []model.Gaussian, n int) (err error) {
	wrong := func(c model.Change) bool { return !(c.Value >= 0 && c.Value <= math.MaxFloat64) }
	for i, b := range births {
		if len(b.Mean) != n || slices.ContainsFunc(append(model.Constant(b.Weight), b.Schedule...), wrong) {
			return fmt.Errorf("filters: birth %d needs a mean of length %d and a weight of at least 0", i, n)
		}
		err = cmp.Or(err, checkCovariance(fmt.Sprintf("the covariance of birth %d", i), b.Cov, n, 0))
	}
	return err
}

func checkObserver(o *model.Observer, n int) error {
	if o.Sensor.Map() == nil {
		return errNoParts
	}
	dim, size := o.Sensor.Map().Dims()
	switch {
	case size != n:
		return fmt.Errorf("filters: the motion is %d×%d, but the sensor takes a state of %d", n, n, size)
	case !(o.PD >= 0 && o.PD <= 1):
		return fmt.Errorf("filters: PD is %v, but must be between 0 and 1", o.PD)
	case o.Coverage != nil && len(o.Coverage) != dim:
		return fmt.Errorf("filters: a Coverage needs an interval for each of %d measured values", dim)
	case !isByRange(o.PDByRange, 0, 1) || !isByRange(o.StdByRange, 1e-100, 1e100):
		return errors.New("filters: a ByRange needs ranges that rise, each with a pD from 0 to 1 or a positive factor")
	}
	if in, ok := o.Sensor.Function.(*model.Instrument); ok {
		lacking := func(q model.Quantity) bool {
			return !slices.Contains(model.Quantities(), q) || q.Axes() > in.Axes || q.UsesVelocity() && n < 2*in.Axes
		}
		if in.Axes < 1 || in.Axes > min(3, n) || slices.ContainsFunc(in.Measures, lacking) {
			return fmt.Errorf("filters: an Instrument measures something that a state of %d values in %d axes lacks", n, in.Axes)
		}
	}
	return cmp.Or(checkCovariance("R", o.Sensor.R, dim, dim), checkClutter(&o.Clutter, dim))
}

func isByRange(table model.ByRange, low, high float64) bool {
	for i, row := range table {
		if !(row[1] >= low && row[1] <= high) || i > 0 && !(row[0] > table[i-1][0]) {
			return false
		}
	}
	return table == nil || len(table) > 0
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
	if (c.Quantities != nil || c.Dimensions != 0) && len(c.Quantities) != dim {
		return fmt.Errorf("filters: the clutter needs %d Quantities, one for each axis", dim)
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
