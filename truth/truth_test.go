package truth

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"trajbench/model"
)

const draws = 50_000

func TestMotion(t *testing.T) {
	for _, c := range []struct {
		motion      model.Motion
		from, third []float64
		q           []float64
	}{
		{model.ConstantVelocity(1, 2, 3), []float64{1, 5}, []float64{21, 5}, []float64{12, 12, 12, 12}},
		{model.ContinuousVelocity(1, 2, 3), []float64{1, 5}, []float64{21, 5}, []float64{8, 6, 6, 6}},
		{model.ConstantAcceleration(1, 2, 3), []float64{1, 5, 1}, []float64{29, 9, 1}, []float64{12, 12, 6, 12, 12, 6, 6, 6, 3}},
	} {
		mover, err := NewMover(c.motion)
		if err != nil {
			t.Fatal(err)
		}
		var path model.Trajectory
		if mover.Move(&path, Target{State: c.from, Birth: 4, Death: 6}, nil); path.Start != 4 || path.End() != 6 || !slices.Equal(path.States.At(2), c.third) {
			t.Errorf("with no noise: %+v", path)
		}
		n, rng := len(c.from), rand.New(rand.NewPCG(1, 1))
		next := mat.NewDense(draws, n, nil)
		for i := range draws {
			mover.Move(&path, Target{State: c.from, Birth: 1, Death: 2}, rng)
			next.SetRow(i, path.States.At(1))
		}
		var q mat.SymDense
		if stat.CovarianceMatrix(&q, next, nil); !mat.EqualApprox(&q, mat.NewDense(n, n, c.q), 0.03) {
			t.Errorf("the noise has covariance %v, want %v", mat.Formatted(&q), c.q)
		}
	}
}

func TestDetection(t *testing.T) {
	detector, err := NewDetector(model.PositionSensor(1, 2, 2))
	if err != nil {
		t.Fatal(err)
	}
	rng, scan := rand.New(rand.NewPCG(1, 1)), []float64{}
	for range draws {
		scan, _ = detector.Detect(scan, []float64{7, 100}, 0.8, rng)
	}
	if mean, variance := stat.MeanVariance(scan, nil); math.Abs(float64(len(scan))/draws-0.8) > 0.008 || math.Abs(mean-7) > 0.03 || math.Abs(variance-2) > 0.06 {
		t.Errorf("%d detections, with mean %v and variance %v", len(scan), mean, variance)
	}
}

func TestDrawHasTheStatedDeviations(t *testing.T) {
	target, rng := Target{State: []float64{5, -1}, Spread: []float64{3, 0.5}}, rand.New(rand.NewPCG(1, 1))
	states := mat.NewDense(draws, 2, nil)
	for i := range draws {
		states.SetRow(i, target.Draw([]float64{99}, rng)[1:])
	}
	for j, want := range target.Spread {
		if mean, std := stat.MeanStdDev(mat.Col(nil, j, states), nil); math.Abs(mean-target.State[j]) > 0.02*want || math.Abs(std/want-1) > 0.02 {
			t.Errorf("component %d has the mean %v and the deviation %v", j, mean, std)
		}
	}
}
