package model

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

// Two steps of a continuous model are one step of twice the length.
func TestContinuousVelocityComposes(t *testing.T) {
	half, whole := ContinuousVelocity(2, 0.7, 3), ContinuousVelocity(2, 1.4, 3)
	var f, q mat.Dense
	f.Mul(half.F, half.F)
	q.Product(half.F, half.Q, half.F.T())
	if q.Add(&q, half.Q); !mat.EqualApprox(&f, whole.F, 1e-12) || !mat.EqualApprox(&q, whole.Q, 1e-12) {
		t.Errorf("got F %v and Q %v", f, q)
	}
}

func TestFactorFindsTheRank(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for rank := 1; rank <= 5; rank++ {
		var cov, again mat.Dense
		root := mat.NewDense(5, rank, nil)
		root.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, root)
		cov.Mul(root, root.T())
		a, got, err := Factor(&cov)
		if err != nil {
			t.Fatal(err)
		}
		if again.Mul(a, a.T()); got != rank || !mat.EqualApprox(&again, &cov, 1e-9) {
			t.Errorf("rank %d is factored as %v, of rank %d", rank, a, got)
		}
	}
	for _, bad := range [][]float64{{1, 2, 2, 1}, {1, 0.5, 0, 1}, {-1, 0, 0, 1}, {math.NaN(), 0, 0, 1}} {
		if _, _, err := Factor(mat.NewDense(2, 2, bad)); err == nil {
			t.Errorf("%v was accepted", bad)
		}
	}
}

func TestClutterDensityIntegratesToOne(t *testing.T) {
	c := Clutter{Region: Region{{-50, 30}}, Hotspots: []Hotspot{{Weight: 0.4, Mean: []float64{-5}, Std: []float64{3}}}}
	if total := quad.Fixed(func(x float64) float64 { return c.Density([]float64{x}) }, -50, 30, 200, nil, 0); math.Abs(total-1) > 1e-9 {
		t.Errorf("it integrates to %v", total)
	}
}
