// Package truth simulates targets and their detections.
package truth

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/model"
)

// Target is one target of a scenario.
type Target struct {
	State        []float64      // at Birth, or at At
	Birth, Death int            // first and last step alive
	PD           model.Schedule // its detection probability

	At     int       // if not 0, the step at which State holds
	Spread []float64 // if not nil, the deviation of each component of State: see Draw
	Course []float64 // If not nil, it has the states from Birth to Death, in place of State.
	Flight Flight    // its manoeuvres, which override the motion model's course
}

// Draw appends the target's State, with its Spread, to dst.
func (t *Target) Draw(dst []float64, rng *rand.Rand) []float64 {
	dst = append(dst, t.State...)
	for i, std := range t.Spread {
		dst[len(dst)-len(t.State)+i] += float64(std * rng.NormFloat64())
	}
	return dst
}

// noisyMap is y = f(x) + noise.
type noisyMap struct {
	f      model.Function
	factor [][]float64
	white  []float64
}

func newNoisyMap(f model.Function, cov *mat.Dense) (noisyMap, error) {
	factor, _, err := model.Factor(cov)
	if err != nil {
		return noisyMap{}, fmt.Errorf("truth: the noise covariance %w", err)
	}
	size := 0
	if f != nil {
		size, _ = f.Dims()
	}
	if size != factor.RawMatrix().Rows {
		return noisyMap{}, errors.New("truth: the model and its noise differ in size")
	}
	m := noisyMap{f: f, white: make([]float64, size)}
	for i := range m.white {
		m.factor = append(m.factor, factor.RawRowView(i)[:i+1])
	}
	return m, nil
}

// appendMean appends f(x).
func (m *noisyMap) appendMean(dst, x []float64) []float64 {
	n := len(dst)
	dst = slices.Grow(dst, len(m.white))[:n+len(m.white)]
	m.f.Apply(dst[n:], x)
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

// Detector measures targets. It is not safe for concurrent use.
type Detector struct{ sensor noisyMap }

// NewDetector returns a Detector for the model.
func NewDetector(s model.Sensor) (*Detector, error) {
	sensor, err := newNoisyMap(s.Map(), s.R)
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
