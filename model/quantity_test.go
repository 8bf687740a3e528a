package model

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

func TestQuantitiesByHandAndTheirSlopesByDifferences(t *testing.T) {
	in := &Instrument{Measures: Quantities()[:RangeRate+1], Axes: 3, StateSize: 7, Pose: Pose{[3]float64{1, 2, 3}, [3]float64{1, 0, 0}, 0.5}}
	x, z := []float64{4, 6, 15, 14, 0, 13, 0.2}, make([]float64, 10)
	in.Apply(z, x)
	if want := append(slices.Clone(x[:6]), 13, math.Atan2(4, 3)-0.5, math.Atan2(12, 5), 15); !floats.EqualApprox(z, want, 1e-12) {
		t.Errorf("got %v, want %v", z, want)
	}
	for _, f := range []Function{in, Turn3{2}} {
		rows, _ := f.Dims()
		got, want := mat.NewDense(rows, 7, nil), mat.NewDense(rows, 7, nil)
		f.Jacobian(got.RawMatrix().Data, x)
		fd.Jacobian(want, f.Apply, x, &fd.JacobianSettings{Formula: fd.Central})
		if !mat.EqualApprox(got, want, 1e-7) {
			t.Errorf("%T: got %v, want %v", f, got, want)
		}
	}
}

func TestTheDensityOfClutterInSpaceSumsToOne(t *testing.T) {
	c := Clutter{Region: Region{{10, 50}, {-0.2, 1}}, Quantities: []Quantity{Range, Elevation}, Dimensions: 3}
	sum := quad.Fixed(func(r float64) float64 {
		return quad.Fixed(func(e float64) float64 { return c.Density([]float64{r, e}) }, -0.2, 1, 10, nil, 0)
	}, 10, 50, 10, nil, 0)
	if ratio := c.Density([]float64{40, 0}) / c.Density([]float64{20, 1}); math.Abs(sum-1) > 1e-9 || math.Abs(ratio-4/math.Cos(1)) > 1e-9 {
		t.Errorf("it sums to %v, and its ratio is %v", sum, ratio)
	}
}

func TestAnArcsShareCrossesTheSeam(t *testing.T) {
	for arc, want := range map[Arc]float64{{3, 1}: 1.0 / 3, {-3, 0.5}: 0.5 / 3, {1, 1.5}: 0.5 / 3, {4.5, 5}: (0.5 + 7.5 - 2*math.Pi) / 3, {0, 1}: 0, {}: 1} {
		if got := arc.Share([2]float64{2, 5}); math.Abs(got-want) > 1e-12 {
			t.Errorf("%v: got %v, want %v", arc, got, want)
		}
	}
}
