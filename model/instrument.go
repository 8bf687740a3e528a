package model

import (
	"math"
	"slices"
)

// Pose is where a sensor is, how it moves, and which way it faces. In two dimensions z is 0.
type Pose struct {
	Position, Velocity [3]float64
	Heading            float64 // anticlockwise from the x axis, in radians
}

// Instrument is a sensor's Function that measures a list of quantities. A state
// begins with Axes positions, and then as many velocities.
//
// Unlike other Functions it is not safe for concurrent use. Sensor.Copy makes one for each user.
type Instrument struct {
	Measures        []Quantity
	Axes, StateSize int // Axes is 1, 2 or 3.
	Pose            Pose

	seen geometry
}

// Dims implements Function.
func (in *Instrument) Dims() (out, state int) { return len(in.Measures), in.StateSize }

// IsAngle implements Function.
func (in *Instrument) IsAngle(component int) bool { return in.Measures[component].IsAngle() }

func (in *Instrument) see(x []float64) *geometry {
	g := &in.seen
	for i, position := range x[:in.Axes] {
		g.position[i], g.d[i] = position, position-in.Pose.Position[i]
	}
	for i := 0; i < in.Axes && len(x) >= 2*in.Axes; i++ {
		g.velocity[i], g.v[i] = x[in.Axes+i], x[in.Axes+i]-in.Pose.Velocity[i]
	}
	level := float64(g.d[0]*g.d[0]) + float64(g.d[1]*g.d[1])
	g.g, g.r = math.Sqrt(level), math.Sqrt(level+float64(g.d[2]*g.d[2]))
	g.heading = in.Pose.Heading
	return g
}

// Apply implements Function.
func (in *Instrument) Apply(z, x []float64) {
	g := in.see(x)
	for i, q := range in.Measures {
		z[i] = quantityRows[q].value(g)
	}
}

// Jacobian implements Function.
func (in *Instrument) Jacobian(a, x []float64) {
	g := in.see(x)
	for i, q := range in.Measures {
		byPosition, byVelocity := quantityRows[q].slope(g)
		row := a[i*in.StateSize:][:in.StateSize]
		for j := range in.Axes {
			row[j] = byPosition[j]
			if q.UsesVelocity() {
				row[in.Axes+j] = byVelocity[j]
			}
		}
	}
}

var rangeAndBearing = []Quantity{Range, Bearing}

// Quantities returns what each value of a measurement is. It is nil for a matrix,
// and for a Function of your own.
func (s Sensor) Quantities() []Quantity {
	switch f := s.Function.(type) {
	case Polar:
		return rangeAndBearing
	case *Instrument:
		return f.Measures
	}
	return nil
}

// Copy returns a sensor that one goroutine may use and Place.
func (s Sensor) Copy() Sensor {
	if in, ok := s.Function.(*Instrument); ok {
		s.Function = &Instrument{Measures: slices.Clone(in.Measures), Axes: in.Axes, StateSize: in.StateSize, Pose: in.Pose}
	}
	return s
}

// Place moves an Instrument. Any other sensor stays as it is.
func (s Sensor) Place(pose *Pose) {
	if in, ok := s.Function.(*Instrument); ok {
		in.Pose = *pose
	}
}

// Position appends the position in a state, as the sensor understands it. For a
// matrix that is H x, and for a Function of your own the first values of x.
func (s Sensor) Position(dst, state []float64) []float64 {
	axes, size := s.Map().Dims()
	if in, ok := s.Function.(*Instrument); ok {
		axes = in.Axes
	}
	if s.Function != nil || len(state) != size {
		return append(dst, state[:min(axes, len(state))]...)
	}
	dst = slices.Grow(dst, axes)[:len(dst)+axes]
	matrix{s.H}.Apply(dst[len(dst)-axes:], state)
	return dst
}
