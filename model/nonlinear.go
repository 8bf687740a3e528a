package model

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Function is a smooth map of a state, which takes the place of a Motion's F or
// a Sensor's H. Implement it for a model of your own. It must be safe for concurrent use.
type Function interface {
	// Dims returns the lengths of a result and of a state.
	Dims() (out, in int)
	// Apply writes the value at x into y.
	Apply(y, x []float64)
	// Jacobian writes the derivatives at x into a, row by row. It is given zeros.
	Jacobian(a, x []float64)
	// IsAngle reports whether a component of the result is an angle in radians,
	// whose differences are taken with Wrap.
	IsAngle(component int) bool
}

// Wrap returns the angle that equals d, in [−π, π).
func Wrap(d float64) float64 { return d - 2*math.Pi*math.Floor(d/(2*math.Pi)+0.5) }

// Turn is the coordinated turn over a time DT. A state is x, y, vx, vy and the
// turn rate ω, anticlockwise in radians. With θ = ω·DT, the velocity turns by θ, and
//
//	x' = x + a·vx − b·vy,  y' = y + b·vx + a·vy,  a = DT·sinc θ,  b = DT·(θ/2)·sinc²(θ/2).
type Turn struct{ DT float64 }

// CoordinatedTurn returns the motion with ConstantVelocity's noise on position
// and velocity, and with a turn rate that changes by white noise, held over each step.
func CoordinatedTurn(dt, accelVariance, turnVariance float64) Motion {
	return Motion{Function: Turn{dt}, Q: turnNoise(2, dt, accelVariance, turnVariance)}
}

func turnNoise(axes int, dt, accelVariance, turnVariance float64) *mat.Dense {
	rate := 2 * axes // The turn rate follows the positions and the velocities.
	q := mat.NewDense(rate+1, rate+1, nil)
	q.Copy(ConstantVelocity(axes, dt, accelVariance).Q)
	q.Set(rate, rate, turnVariance*dt*dt)
	return q
}

// Dims implements Function.
func (Turn) Dims() (out, in int) { return 5, 5 }

// IsAngle implements Function.
func (Turn) IsAngle(int) bool { return false }

// angles returns sin θ, cos θ, sinc θ and sinc(θ/2), which keep their digits near 0.
func angles(theta float64) (sin, cos, sinc, halfSinc float64) {
	h := theta / 2
	var s, c float64
	if x := h * h; x <= 1.0/16 { // the usual case, by series that are exact to rounding there
		xx := x * x
		halfSinc = 1 - x*(1.0/6) + xx*(1.0/120-x*(1.0/5040)+xx*(1.0/362880-x*(1.0/39916800)))
		s, c = h*halfSinc, 1-x*0.5+xx*(1.0/24-x*(1.0/720)+xx*(1.0/40320-x*(1.0/3628800)+xx*(1.0/479001600)))
	} else {
		s, c = math.Sincos(h)
		halfSinc = s / h
	}
	return 2 * s * c, 1 - 2*s*s, halfSinc * c, halfSinc
}

// Apply implements Function. y may be x.
func (t Turn) Apply(y, x []float64) {
	vx, vy, theta := x[2], x[3], x[4]*t.DT
	sin, cos, sinc, half := angles(theta)
	a, b := t.DT*sinc, t.DT*theta*0.5*half*half
	y[0], y[1], y[2], y[3], y[4] = x[0]+a*vx-b*vy, x[1]+b*vx+a*vy, vx*cos-vy*sin, vx*sin+vy*cos, x[4]
}

// Jacobian implements Function.
func (t Turn) Jacobian(j, x []float64) {
	dt, vx, vy, theta := t.DT, x[2], x[3], x[4]*t.DT
	sin, cos, sinc, half := angles(theta)
	a, b := dt*sinc, dt*theta/2*half*half
	da, db := dt*dt*theta*(-1.0/3+theta*theta*(1.0/30-theta*theta/840)), dt*dt*(sinc-half*half/2)
	if math.Abs(theta) > 0.01 {
		da = dt * dt * (cos - sinc) / theta
	}
	j[0], j[2], j[3], j[4] = 1, a, -b, da*vx-db*vy
	j[6], j[7], j[8], j[9] = 1, b, a, db*vx+da*vy
	j[12], j[13], j[14] = cos, -sin, -dt*(vx*sin+vy*cos)
	j[17], j[18], j[19] = sin, cos, dt*(vx*cos-vy*sin)
	j[24] = 1
}

// Polar is the range and the bearing, anticlockwise from the x axis, of a state's
// first two components as seen from (X, Y).
type Polar struct {
	X, Y      float64
	StateSize int
}

// RangeBearing returns a radar at a position, with independent noise of the given deviations.
func RangeBearing(stateDim int, position [2]float64, rangeStd, bearingStd float64) Sensor {
	return Sensor{Function: Polar{position[0], position[1], stateDim}, R: Diagonal(rangeStd, bearingStd)}
}

// Dims implements Function.
func (p Polar) Dims() (out, in int) { return 2, p.StateSize }

// IsAngle implements Function.
func (Polar) IsAngle(component int) bool { return component == 1 }

// Apply implements Function.
func (p Polar) Apply(z, x []float64) {
	dx, dy := x[0]-p.X, x[1]-p.Y
	z[0], z[1] = math.Sqrt(dx*dx+dy*dy), 0
	if z[0] > 0 {
		z[1] = math.Atan2(dy, dx)
	}
}

// Jacobian implements Function. It is zero on the sensor.
func (p Polar) Jacobian(j, x []float64) {
	dx, dy := x[0]-p.X, x[1]-p.Y
	if r := math.Sqrt(dx*dx + dy*dy); r > 1e-9 {
		j[0], j[1], j[p.StateSize], j[p.StateSize+1] = dx/r, dy/r, -dy/(r*r), dx/(r*r)
	}
}

// Locate returns the position that has a range and a bearing.
func (p Polar) Locate(z []float64) (x, y float64) {
	sin, cos := math.Sincos(z[1])
	return p.X + z[0]*cos, p.Y + z[0]*sin
}

// matrix is a linear model as a Function.
type matrix struct{ *mat.Dense }

func (matrix) IsAngle(int) bool { return false }

// Apply does not fuse its multiply-adds, so a seed gives the same data on every machine.
func (m matrix) Apply(y, x []float64) {
	raw := m.RawMatrix()
	x = x[:raw.Cols]
	for i := range m.RawMatrix().Rows {
		sum := 0.0
		for j, v := range raw.Data[i*raw.Stride:][:raw.Cols] {
			sum += float64(v * x[j])
		}
		y[i] = sum
	}
}

func (m matrix) Jacobian(a, x []float64) {
	for i := range m.RawMatrix().Rows {
		copy(a[i*len(x):], m.RawRowView(i))
	}
}

func either(f Function, m *mat.Dense) Function {
	if f == nil && m != nil {
		return matrix{m}
	}
	return f
}

// Map returns the motion without its noise, whether it is linear or not.
func (m Motion) Map() Function { return either(m.Function, m.F) }

// Map returns the sensor without its noise, whether it is linear or not.
func (s Sensor) Map() Function { return either(s.Function, s.H) }

// Fold moves each angle of a measurement by whole turns, to within half a turn
// of the middle of the region, and reports whether the measurement is then inside.
func (s Sensor) Fold(z []float64, region Region) (inside bool) {
	for i := 0; s.Function != nil && i < len(region); i++ {
		if middle := (region[i][0] + region[i][1]) / 2; s.Function.IsAngle(i) && math.Abs(z[i]-middle) > math.Pi {
			z[i] = middle + Wrap(z[i]-middle)
		}
	}
	return region.Contains(z)
}
