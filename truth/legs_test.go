package truth

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"trajbench/model"
)

func path(t *testing.T, m model.Motion, target Target) model.Trajectory {
	t.Helper()
	mover, err := NewMover(m)
	if err != nil {
		t.Fatal(err)
	}
	var out model.Trajectory
	mover.Move(&out, target, nil)
	return out
}

// Ten steps straight, half a circle of radius 100/π, and five steps gaining 2 a step.
func TestLegsHaveClosedForms(t *testing.T) {
	flight := Flight{Axes: 2, DT: 1, Legs: []Leg{{From: 11, TurnRate: math.Pi / 10}, {From: 21, Acceleration: 2}, {From: 26}}}
	got := path(t, model.ConstantVelocity(2, 1, 1), Target{State: []float64{0, 0, 10, 0}, Birth: 1, Death: 27, Flight: flight})
	if want := []float64{100 - 75 - 20, 200 / math.Pi, -20, 0}; !floats.EqualApprox(got.States.At(26), want, 1e-12) {
		t.Errorf("it ends at %v, want %v", got.States.At(26), want)
	}
}

func TestRunningBackRetracesThePath(t *testing.T) {
	for _, m := range []model.Motion{model.ConstantVelocity(2, 0.5, 1), model.CoordinatedTurn(0.5, 1, 1)} {
		n, _ := m.Map().Dims()
		target := Target{State: []float64{1, 2, 10, -3, 0}[:n], Birth: 3, Death: 20, Flight: Flight{Axes: 2, DT: 0.5, Legs: []Leg{{From: 6}, {From: 8, TurnRate: 1.2, Acceleration: 3}}}}
		forward := path(t, m, target)
		target.At, target.State = 15, append(forward.States.At(12)[:4:4], 0)[:n] // its turn rate is that before the legs
		if back := path(t, m, target); back.Start != 3 || !floats.EqualApprox(back.States.Data, forward.States.Data, 1e-10) {
			t.Errorf("got %v, want %v", back, forward)
		}
	}
}

func TestAStateWithAccelerationsHasThoseOfItsLeg(t *testing.T) {
	flight := Flight{Axes: 2, DT: 1, Legs: []Leg{{From: 1, TurnRate: 0.3, Acceleration: 2}}}
	line := path(t, model.ConstantAcceleration(2, 1, 1), Target{State: []float64{0, 0, 3, 4, 0, 0}, Birth: 1, Death: 3, Flight: flight})
	x := line.States.At(2)
	speed := math.Hypot(x[2], x[3])
	along, across := (x[4]*x[2]+x[5]*x[3])/speed, (x[5]*x[2]-x[4]*x[3])/speed
	if !floats.EqualApprox([]float64{speed, along, across}, []float64{9, 2, 0.3 * 9}, 1e-12) {
		t.Errorf("the state is %v", x)
	}
}

func TestAMoverFollowsUnevenTimes(t *testing.T) {
	dynamics := model.DynamicsFunc(func(interval float64) model.Motion { return model.ConstantVelocity(1, interval, 1) })
	mover, err := NewMoverAt(dynamics, []float64{3, 3.5, 7})
	if err != nil {
		t.Fatal(err)
	}
	var got model.Trajectory
	if mover.Move(&got, Target{State: []float64{0, 2}, Birth: 1, Death: 3}, nil); !floats.Equal(got.States.Data, []float64{0, 2, 1, 2, 8, 2}) {
		t.Errorf("got %v", got.States.Data)
	}
	if _, err := NewMoverAt(dynamics, []float64{3, 3}); err == nil {
		t.Error("times that do not rise are accepted")
	}
}

func TestACourseIsFollowedAsItIs(t *testing.T) {
	course := []float64{0, 1, 5, 2, 4, 3, 9, 9}
	if got := path(t, model.ConstantVelocity(1, 1, 1), Target{Course: course, Birth: 2, Death: 5}); got.Start != 2 || got.End() != 5 || !floats.Equal(got.States.Data, course) {
		t.Errorf("got %v", got)
	}
}
