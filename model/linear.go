package model

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// Motion is the model x' = F x + w, or x' = Function(x) + w, with w ~ N(0, Q).
type Motion struct {
	F *mat.Dense
	Q *mat.Dense // positive semi-definite

	Function Function // if not nil, in place of F

	// Switching, if not nil, is what a built-in filter follows in place of the rest,
	// which should be one of its modes. Simulation ignores it.
	Switching *Switching
}

// Switching is a jump-Markov set of motions, with states of one layout. A new
// target is as likely to be in one as in another.
type Switching struct {
	Modes  []Motion
	Change float64 // the chance in a step of moving to some other mode
}

// Sensor is the model z = H x + v, or z = Function(x) + v, with v ~ N(0, R).
type Sensor struct {
	H *mat.Dense
	R *mat.Dense // positive definite

	Function Function // if not nil, in place of H
}

// Gaussian is a weighted normal density.
type Gaussian struct {
	Weight float64
	Mean   []float64
	Cov    *mat.Dense // positive semi-definite

	Schedule Schedule // for a birth: if not empty, its weight at each step, in place of Weight
	Broad    bool     // for a birth: it stands for anywhere, so many targets may start from it in one step
}

// WeightAt returns a birth's weight at a step.
func (g *Gaussian) WeightAt(step int) float64 {
	if len(g.Schedule) == 0 {
		return g.Weight
	}
	return g.Schedule.At(step)
}

// ConstantVelocity returns the nearly-constant-velocity model whose
// acceleration is white noise of the given variance, held over each step.
func ConstantVelocity(axes int, dt, variance float64) Motion {
	g := mat.NewDense(2, 1, []float64{dt * dt / 2, dt})
	var q mat.Dense
	q.Mul(g, g.T())
	return perAxis(axes, mat.NewDense(2, 2, []float64{1, dt, 0, 1}), &q, variance)
}

// ContinuousVelocity returns the nearly-constant-velocity model whose
// acceleration is continuous white noise of the given spectral density.
func ContinuousVelocity(axes int, dt, density float64) Motion {
	q := mat.NewDense(2, 2, []float64{dt * dt * dt / 3, dt * dt / 2, dt * dt / 2, dt})
	return perAxis(axes, mat.NewDense(2, 2, []float64{1, dt, 0, 1}), q, density)
}

// ConstantAcceleration returns the model whose acceleration changes at each
// step by white noise of the given variance. A state is positions, velocities
// and accelerations.
func ConstantAcceleration(axes int, dt, variance float64) Motion {
	g := mat.NewDense(3, 1, []float64{dt * dt / 2, dt, 1})
	var q mat.Dense
	q.Mul(g, g.T())
	return perAxis(axes, mat.NewDense(3, 3, []float64{1, dt, dt * dt / 2, 0, 1, dt, 0, 0, 1}), &q, variance)
}

func perAxis(axes int, f, q *mat.Dense, noise float64) Motion {
	m := Motion{F: &mat.Dense{}, Q: &mat.Dense{}}
	m.F.Kronecker(f, leading(axes, axes, 1))
	m.Q.Kronecker(q, leading(axes, axes, noise))
	return m
}

// PositionSensor returns a sensor that measures the first axes components of
// a state, each with independent noise of the given variance.
func PositionSensor(axes, stateDim int, variance float64) Sensor {
	return Sensor{H: leading(axes, stateDim, 1), R: leading(axes, axes, variance)}
}

// leading returns a matrix with v along its leading diagonal.
func leading(rows, cols int, v float64) *mat.Dense {
	m := mat.NewDense(rows, cols, nil)
	for i := range min(rows, cols) {
		m.Set(i, i, v)
	}
	return m
}

// Diagonal returns the covariance of independent components with the given
// standard deviations.
func Diagonal(std ...float64) *mat.Dense {
	m := mat.NewDense(len(std), len(std), nil)
	for i, s := range std {
		m.Set(i, i, s*s)
	}
	return m
}

// Factor returns a lower-triangular A with A Aᵀ = cov, and the rank of cov.
// It fails unless cov is symmetric and positive semi-definite. Unlike
// mat.Cholesky it accepts the singular noise of the presets.
func Factor(cov *mat.Dense) (a *mat.Dense, rank int, err error) {
	if cov == nil {
		return nil, 0, errors.New("is missing")
	}
	n, cols := cov.Dims()
	if n != cols {
		return nil, 0, fmt.Errorf("is %d×%d, but must be square", n, cols)
	}
	const tolerance = 1e-12 // relative to the diagonal, so that units do not matter
	indefinite := errors.New("is not positive semi-definite: check its signs, and that no correlation exceeds 1")
	a = mat.NewDense(n, n, nil)
	for j := range n {
		for i := j; i < n; i++ {
			scale := math.Sqrt(math.Abs(cov.At(i, i) * cov.At(j, j)))
			if !(math.Abs(cov.At(i, j)-cov.At(j, i)) <= 1e-9*scale) {
				return nil, 0, fmt.Errorf("is not symmetric: row %d, column %d differs from row %d, column %d", i+1, j+1, j+1, i+1)
			}
			rest := cov.At(i, j) - mat.Dot(a.RowView(i), a.RowView(j))
			switch {
			case i == j && rest > tolerance*scale:
				a.Set(j, j, math.Sqrt(rest))
				rank++
			case a.At(j, j) > 0:
				a.Set(i, j, rest/a.At(j, j))
			case i == j && rest < -1e3*tolerance*scale, math.Abs(rest) > math.Sqrt(tolerance)*scale:
				return nil, 0, indefinite
			}
		}
	}
	return a, rank, nil
}
