package kalman

import (
	"math"
	"slices"

	"trajbench/model"
)

// Sensor is an Observer as it stands in one look.
type Sensor struct {
	model.Observer
	Now model.Pose
	Arc model.Arc

	quantities  []model.Quantity
	position, z []float64
}

func newSensor(o model.Observer) *Sensor {
	o.Sensor = o.Sensor.Copy()
	size, _ := o.Sensor.Map().Dims()
	return &Sensor{Observer: o, quantities: o.Sensor.Quantities(), z: make([]float64, size)}
}

// Sensor returns one of the bank's sensors.
func (b *Bank) Sensor(index int) *Sensor { return b.sensors[index] }

// Aim sets the pose, which may be nil, and the beam.
func (s *Sensor) Aim(pose *model.Pose, arc model.Arc) {
	if pose == nil {
		pose = &s.Pose
	}
	s.Now, s.Arc = *pose, arc
	s.Sensor.Place(&s.Now)
}

// SeesAll reports whether a target may be detected anywhere.
func (s *Sensor) SeesAll() bool { return s.Coverage == nil && s.Arc.IsWhole() }

// Sees reports whether a state is in the coverage and in the beam.
func (s *Sensor) Sees(state []float64) bool {
	if !s.Arc.IsWhole() && !s.Arc.Contains(s.Now.Bearing(state)) {
		return false
	}
	s.Sensor.Map().Apply(s.z, state)
	return s.Sensor.Fold(s.z, s.Coverage)
}

func (s *Sensor) rangeOf(state []float64) float64 {
	s.position = s.Sensor.Position(s.position[:0], state)
	return s.Now.Distance(s.position)
}

// MeasuresRange reports whether a measurement gives the distance from the sensor.
func (s *Sensor) MeasuresRange() bool {
	return s.Sensor.H != nil || slices.Contains(s.quantities, model.Range)
}

// MeasuredRange returns that distance.
func (s *Sensor) MeasuredRange(z []float64) float64 {
	if at := slices.Index(s.quantities, model.Range); at >= 0 {
		return z[at]
	}
	return s.Now.Distance(z)
}

// MeanOverRange returns the mean of a value over a slot's distance from the sensor. It
// takes the position's spread to be the same in all directions, and samples the distance on a few rings.
func (b *Bank) MeanOverRange(slot int, value model.ByRange) (mean float64) {
	const rings = 8
	n := b.stateSize
	b.kernel.slotGaussian(b.whole, slot)
	r, variance := b.view.rangeOf(b.whole[:n]), 0.0
	axes := len(b.view.position)
	for i := range axes {
		variance += b.whole[n+i*n+i] / float64(axes)
	}
	if std := math.Sqrt(variance); std < 0.02*r || axes < 2 {
		return value.At(r)
	}
	for i := range rings { // Each ring about the mean holds an equal share of a plane Gaussian.
		square := variance * ringSquares[i]
		across := math.Sqrt2 * r * math.Sqrt(square)
		mean += value.At(math.Sqrt(r*r+square+across)) + value.At(math.Sqrt(max(r*r+square-across, 0)))
	}
	return mean / (2 * rings)
}

// ringSquares are the squared radii, −2·ln(1 − p), at the middles of eight equal shares p.
var ringSquares = func() (squares [8]float64) {
	for i := range squares {
		squares[i] = -2 * math.Log(1-(float64(i)+0.5)/float64(len(squares)))
	}
	return squares
}()

// Visibility writes for each slot the chance that its state is one that the
// sensor covers. It takes the axes of a measurement to be independent.
func (b *Bank) Visibility(dst []float64) {
	s := b.view
	for slot := range dst {
		dst[slot] = 1
		if !s.Arc.IsWhole() {
			dst[slot] = b.inBeam(slot)
		}
		for axis, limits := range s.Coverage {
			mean, variance := b.kernel.expected(slot, axis)
			half, off := (limits[1]-limits[0])/2, mean-(limits[0]+limits[1])/2
			if f := s.Sensor.Function; f != nil && f.IsAngle(axis) {
				off = model.Wrap(off)
				if half >= math.Pi*(1-1e-6) {
					continue
				}
			} else if s.quantities != nil && s.quantities[axis] == model.Range && limits[0] <= 0 {
				half, off = half+limits[1], off+limits[1] // No range is below 0, whatever the Gaussian says.
			}
			dst[slot] *= chanceWithin(half, off, variance)
		}
	}
}

// chanceWithin returns the chance that N(off, variance) is between −half and half.
func chanceWithin(half, off, variance float64) float64 {
	width := math.Sqrt(2 * max(variance, 1e-300))
	if half-math.Abs(off) >= 6*width {
		return 1
	}
	return (math.Erf((half-off)/width) + math.Erf((half+off)/width)) / 2
}

// inBeam returns the chance that a slot's bearing is in the arc, by the bearing's tangent.
func (b *Bank) inBeam(slot int) float64 {
	s, n := b.view, b.stateSize
	b.kernel.slotGaussian(b.whole, slot)
	dx, dy, p := b.whole[0]-s.Now.Position[0], b.whole[1]-s.Now.Position[1], b.whole[n:]
	square := dx*dx + dy*dy
	variance := (dy*dy*p[0] - 2*dx*dy*p[1] + dx*dx*p[n+1]) / (square * square)
	if !(variance < 2) { // The sensor is within the Gaussian, so any bearing is as likely.
		return s.Arc.Width / (2 * math.Pi)
	}
	return chanceWithin(s.Arc.Width/2, s.Arc.Offset(s.Now.Bearing(b.whole)), variance)
}
