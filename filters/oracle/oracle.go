// Package oracle gives a floor for trajectory error: a Kalman smoother that is
// told every birth, death and association. It sees the truth, so it is not a
// filters.Filter.
package oracle

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trajbench/filters"
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// Oracle follows the targets of one run.
type Oracle struct {
	bank     *kalman.Bank
	sensors  []model.Observer
	dt       float64
	position []float64
	origins  [][]float64 // the births' positions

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
	told := kalman.Model{Motion: m.Motion, Dynamics: m.Dynamics, DT: cmp.Or(m.DT, 1), Sensors: m.Observers(), Births: m.Births}
	told.Irregular = m.Sensors != nil || m.Dynamics != nil
	o := &Oracle{bank: kalman.New(told, kalman.Options{Cubature: s.Linearisation == "cubature"}), sensors: told.Sensors, dt: told.DT}
	for _, b := range m.Births {
		o.origins = append(o.origins, o.sensors[0].Sensor.Position(nil, b.Mean))
	}
	return o, nil
}

// Reset starts a run. Each true trajectory's Detections say which measurement
// of each scan is its own.
func (o *Oracle) Reset(truth []model.Trajectory) {
	o.step, o.truth, o.alive = 0, truth, o.alive[:0]
	o.bank.Reset()
}

// Update takes the next step's scan, of a model with one sensor.
func (o *Oracle) Update(scan model.Scan) {
	_ = o.bank.Advance(o.dt) // The usual interval cannot fail.
	o.begin()
	for i, target := range o.alive {
		o.children[i].Z = o.truth[target].Detections[o.step-o.truth[target].Start]
	}
	o.bank.Predict(&model.Look{Scan: scan})
	o.bank.Keep(o.children)
}

// UpdateLooks is that of a filters.Fuser. For each measurement of each look, origins
// has the index of its true trajectory, or −1 for clutter.
func (o *Oracle) UpdateLooks(interval float64, looks []model.Look, origins [][]int32) error {
	if !slices.EqualFunc(looks, origins, func(l model.Look, of []int32) bool { return l.Scan.Len() == len(of) }) {
		return errors.New("oracle: it needs an origin for each measurement")
	}
	if err := core.CheckLooks(looks, o.sensors); err != nil {
		return err
	}
	if err := o.bank.Advance(interval); err != nil {
		return err
	}
	o.begin()
	if len(looks) == 0 {
		o.bank.Predict(&model.Look{Sensor: kalman.Blind})
		o.bank.Keep(o.children)
	}
	for i := range looks {
		for z, target := range origins[i] {
			if at, alive := slices.BinarySearch(o.alive, int(target)); alive {
				o.children[at].Z = int32(z)
			}
		}
		o.bank.Predict(&looks[i])
		o.bank.Keep(o.children)
		for j := range o.children {
			o.children[j] = kalman.Child{Slot: int32(j), Z: kalman.Missed}
		}
	}
	return nil
}

// begin starts a step, and gives each living target a child with no measurement.
func (o *Oracle) begin() {
	o.step++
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
		o.children = append(o.children, kalman.Child{Slot: int32(slot), Z: kalman.Missed})
	}
}

func (o *Oracle) nearestBirth(state []float64) (nearest int) {
	o.position = o.sensors[0].Sensor.Position(o.position[:0], state)
	least := math.Inf(1)
	for i, origin := range o.origins {
		if d := floats.Distance(o.position, origin, 2); d < least {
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
		o.estimate[i].Covariance = o.bank.Covariance(o.estimate[i].Covariance[:0], i)
	}
	o.estimate = slices.DeleteFunc(o.estimate, kalman.IsEmpty)
	return o.estimate
}
