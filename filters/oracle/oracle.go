// Package oracle gives a floor for trajectory error: a Kalman smoother that is
// told every birth, death and association. It sees the truth, so it is not a
// filters.Filter.
package oracle

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"trajbench/filters"
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// Oracle follows the targets of one run.
type Oracle struct {
	bank    *kalman.Bank
	sensor  model.Sensor
	origins [][]float64 // the births' means, as measurements

	step       int
	truth      []model.Trajectory
	alive, was []int // the target of each component
	children   []kalman.Child
	estimate   []model.Trajectory
}

// New returns an oracle, which uses the model's motion, sensor and births.
func New(m filters.Model) (*Oracle, error) { return NewWith(m, filters.Defaults()) }

// NewWith is New with the Linearisation of some settings.
func NewWith(m filters.Model, s filters.Settings) (*Oracle, error) {
	if err := errors.Join(m.Check(), s.Check("")); err != nil {
		return nil, err
	}
	if len(m.Births) == 0 {
		return nil, errors.New("oracle: the model needs a birth component to start from")
	}
	o := &Oracle{bank: kalman.New(m.Motion, m.Sensor, m.Births, kalman.Options{Cubature: s.Linearisation == "cubature"}), sensor: m.Sensor}
	for _, b := range m.Births {
		o.origins = append(o.origins, o.measure(b.Mean))
	}
	return o, nil
}

// measure returns H x, or else the state's first components. A recorded truth has only those.
func (o *Oracle) measure(state []float64) []float64 {
	dim, n := o.sensor.Map().Dims()
	if len(state) != n || o.sensor.Function != nil {
		return state[:min(dim, len(state))]
	}
	z := make([]float64, dim)
	mat.NewVecDense(dim, z).MulVec(o.sensor.H, mat.NewVecDense(n, state))
	return z
}

// Reset starts a run. Each true trajectory's Detections say which measurement
// of each scan is its own.
func (o *Oracle) Reset(truth []model.Trajectory) {
	o.step, o.truth, o.alive = 0, truth, o.alive[:0]
	o.bank.Reset()
}

// Update takes the next step's scan.
func (o *Oracle) Update(scan model.Scan) {
	o.step++
	o.bank.Predict(scan)
	o.was, o.alive, o.children = o.alive, o.was[:0], o.children[:0]
	for i := range o.truth {
		t := &o.truth[i]
		if o.step < t.Start || o.step > t.End() {
			continue
		}
		slot, found := slices.BinarySearch(o.was, i)
		if !found {
			slot = len(o.was) + o.nearestBirth(t.States.At(0))
		}
		o.alive = append(o.alive, i)
		o.children = append(o.children, kalman.Child{Slot: int32(slot), Z: t.Detections[o.step-t.Start]})
	}
	o.bank.Keep(o.children)
}

func (o *Oracle) nearestBirth(state []float64) (nearest int) {
	z, least := o.measure(state), math.Inf(1)
	for i, origin := range o.origins {
		if d := floats.Distance(z, origin, 2); d < least {
			nearest, least = i, d
		}
	}
	return nearest
}

// EstimateWindow returns the trajectories alive now, each state smoothed with
// up to window scans from its own on. They are valid until the next call.
func (o *Oracle) EstimateWindow(window int) []model.Trajectory {
	o.estimate = vec.Resize(o.estimate, len(o.alive))
	for i := range o.estimate {
		o.bank.Report(&o.estimate[i], i, max(window, 1), 0)
		o.estimate[i].Weight, o.estimate[i].Label = 1, o.alive[i]+1
	}
	return o.estimate
}
