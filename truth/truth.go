// Package truth simulates targets and their detections.
package truth

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"trajbench/model"
)

// Target is one target of a scenario.
type Target struct {
	State        []float64      // at Birth
	Birth, Death int            // first and last step alive
	PD           model.Schedule // its detection probability
}

// noisyMap is y = A x + noise.
type noisyMap struct {
	a, factor [][]float64
	white     []float64
}

func newNoisyMap(a, cov *mat.Dense) (noisyMap, error) {
	factor, _, err := model.Factor(cov)
	if err != nil {
		return noisyMap{}, fmt.Errorf("truth: the noise covariance %w", err)
	}
	if a == nil || a.RawMatrix().Rows != factor.RawMatrix().Rows {
		return noisyMap{}, errors.New("truth: the model and its noise differ in size")
	}
	m := noisyMap{white: make([]float64, a.RawMatrix().Rows)}
	for i := range m.white {
		m.a, m.factor = append(m.a, a.RawRowView(i)), append(m.factor, factor.RawRowView(i)[:i+1])
	}
	return m, nil
}

// appendMean appends A x.
func (m *noisyMap) appendMean(dst, x []float64) []float64 {
	for _, row := range m.a {
		dst = append(dst, dot(row, x))
	}
	return dst
}

// addNoise adds one draw of the noise to y.
func (m *noisyMap) addNoise(y []float64, rng *rand.Rand) {
	for i, row := range m.factor {
		m.white[i] = rng.NormFloat64()
		y[i] += dot(row, m.white)
	}
}

// dot does not fuse its multiply-adds, so a seed gives the same data on every machine.
func dot(row, x []float64) (sum float64) {
	for j, v := range row {
		sum += float64(v * x[j])
	}
	return sum
}

// Mover makes targets' trajectories. It is not safe for concurrent use.
type Mover struct{ motion noisyMap }

// NewMover returns a Mover for the model.
func NewMover(m model.Motion) (*Mover, error) {
	motion, err := newNoisyMap(m.F, m.Q)
	return &Mover{motion}, err
}

// Move writes the target's trajectory into dst, reusing its storage.
// With a nil rng there is no process noise.
func (m *Mover) Move(dst *model.Trajectory, t Target, rng *rand.Rand) {
	n := len(t.State)
	states := dst.States.Data[:0]
	states = append(states, t.State...)
	for range t.Death - t.Birth {
		states = m.motion.appendMean(states, states[len(states)-n:])
		if rng != nil {
			m.motion.addNoise(states[len(states)-n:], rng)
		}
	}
	dst.Start, dst.States = t.Birth, model.Points{Dim: n, Data: states}
}

// Detector measures targets. It is not safe for concurrent use.
type Detector struct{ sensor noisyMap }

// NewDetector returns a Detector for the model.
func NewDetector(s model.Sensor) (*Detector, error) {
	sensor, err := newNoisyMap(s.H, s.R)
	return &Detector{sensor}, err
}

// Detect appends a measurement of the state to scan with probability pd. It
// draws the same random numbers either way, so that runs which differ only in
// pd share their noise.
func (d *Detector) Detect(scan, state []float64, pd float64, rng *rand.Rand) (_ []float64, detected bool) {
	n := len(scan)
	scan = d.sensor.appendMean(scan, state)
	d.sensor.addNoise(scan[n:], rng)
	if rng.Float64() < pd {
		return scan, true
	}
	return scan[:n], false
}
