package truth

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
)

// Leg is a manoeuvre, which begins at the state of step From and lasts until the
// next leg. One with neither a turn nor an acceleration is straight.
type Leg struct {
	From         int
	TurnRate     float64 // in the plane of the first two axes, anticlockwise, in radians per unit of time
	Acceleration float64 // along the track. A target that slows to a halt stays there
}

// Flight is a target's manoeuvres. Its state must begin with a position and a
// velocity of so many axes. One further component is the turn rate, and one for
// each axis are the accelerations.
type Flight struct {
	Legs []Leg // in order
	Axes int
	DT   float64
}

// At returns the leg that a target flies from a step to the next, or nil before the first.
func (f *Flight) At(step int) (leg *Leg) {
	for i := range f.Legs {
		if f.Legs[i].From <= step {
			leg = &f.Legs[i]
		}
	}
	return leg
}

// fly moves a state along a leg for a time, which may be negative.
func (f *Flight) fly(x []float64, leg *Leg, dt float64) {
	position, velocity := x[:f.Axes], x[f.Axes:2*f.Axes]
	speed, growth := floats.Norm(velocity, 2), 0.0
	if speed == 0 && leg.Acceleration*dt > 0 { // from rest it sets off along x
		velocity[0], speed = 1e-150, 1e-150
	}
	if speed > 0 {
		growth = leg.Acceleration / speed
		if growth*dt < -1 {
			dt = -1 / growth
		}
	}
	// The velocity is v·(1 + growth·t)·exp(iωt), and its integral over the step is v·path.
	path := func(turnRate float64) (sum complex128) {
		w := complex(0, turnRate*dt)
		if math.Abs(turnRate*dt) > 0.5 {
			e := cmplx.Exp(w)
			return complex(dt, 0) * ((e-1)/w + complex(growth*dt, 0)*(e*(w-1)+1)/(w*w))
		}
		for n, term := 0.0, complex(dt, 0); n < 18; n, term = n+1, term*w/complex(n+1, 0) {
			sum += term * complex(1/(n+1)+growth*dt/(n+2), 0)
		}
		return sum
	}
	gain, turned := max(1+growth*dt, 0), 0
	if f.Axes >= 2 {
		v := complex(velocity[0], velocity[1])
		moved, next := v*path(leg.TurnRate), v*cmplx.Rect(gain, leg.TurnRate*dt)
		position[0], position[1], velocity[0], velocity[1], turned = position[0]+real(moved), position[1]+imag(moved), real(next), imag(next), 2
	}
	for i := turned; i < f.Axes; i++ {
		position[i], velocity[i] = position[i]+velocity[i]*real(path(0)), velocity[i]*gain
	}
}

// describe writes a leg into the components of a state that follow its velocity.
func (f *Flight) describe(x []float64, leg *Leg) {
	velocity, rest := x[f.Axes:2*f.Axes], x[2*f.Axes:]
	switch {
	case len(rest) == f.Axes:
		floats.ScaleTo(rest, leg.Acceleration/max(floats.Norm(velocity, 2), 1e-150), velocity)
		if f.Axes >= 2 {
			rest[0], rest[1] = rest[0]-leg.TurnRate*velocity[1], rest[1]+leg.TurnRate*velocity[0]
		}
	case len(rest) == 1:
		rest[0] = leg.TurnRate
	}
}
