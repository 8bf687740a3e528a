package world

import (
	"gonum.org/v1/gonum/interp"

	"trajbench/engine/internal/schema"
)

// course returns a target's states on the natural cubic spline through its waypoints.
// Beyond the first and the last it goes straight on.
func (s *Setup) course(points []schema.Waypoint, birth, death int) []float64 {
	n, axes := s.StateSize, s.Axes
	states, accelerations := make([]float64, (death-birth+1)*n), make([]float64, (death-birth+1)*axes)
	for axis := range axes {
		path := newPath(points, axis)
		for k := range death - birth + 1 {
			states[k*n+axis], states[k*n+axes+axis], accelerations[k*axes+axis] = path.at(s.Scenario.Time(birth + k))
		}
	}
	for k := range death - birth + 1 {
		v, rest, a := states[k*n+axes:], states[k*n+2*axes:(k+1)*n], accelerations[k*axes:]
		if s.MotionKeys.Model == schema.Accelerating {
			copy(rest, a)
		} else if s.MotionKeys.Model == schema.Turning && v[0]*v[0]+v[1]*v[1] > 0 {
			rest[0] = (v[0]*a[1] - v[1]*a[0]) / (v[0]*v[0] + v[1]*v[1])
		}
	}
	return states
}

// path is one coordinate of a course.
type path struct {
	interp.NaturalCubic
	first, last float64
}

func newPath(points []schema.Waypoint, axis int) *path {
	var times, values []float64
	for _, point := range points {
		times, values = append(times, point.Time), append(values, point.Position[axis])
	}
	p := &path{first: times[0], last: times[len(times)-1]}
	if p.Fit(times, values) != nil { // The times are too unlike for the solver, so the lines are straight.
		_ = p.Fit([]float64{p.first, p.last}, []float64{values[0], values[len(values)-1]})
	}
	return p
}

func (p *path) at(time float64) (position, velocity, acceleration float64) {
	within := min(max(time, p.first), p.last)
	velocity = p.PredictDerivative(within)
	if h := 1e-6 * (p.last - p.first); time-h > p.first && time+h < p.last {
		acceleration = (p.PredictDerivative(time+h) - p.PredictDerivative(time-h)) / (2 * h)
	}
	return p.Predict(within) + velocity*(time-within), velocity, acceleration
}
