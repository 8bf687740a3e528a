package phd

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"trajbench/model"
)

// difference returns a − b, for two results of a function.
func difference(f model.Function, a, b mat.Vector) *mat.VecDense {
	d := new(mat.VecDense)
	d.SubVec(a, b)
	for i := range d.Len() {
		if f.IsAngle(i) {
			d.SetVec(i, model.Wrap(d.AtVec(i)))
		}
	}
	return d
}

// linearise returns y, A and the noise's covariance plus Ω, such that
// f(x) is about y + A(x − mean), with an error of covariance Ω.
func linearise(f model.Function, noise *mat.Dense, mean mat.Vector, cov mat.Matrix, cubature bool) (y *mat.VecDense, a, total *mat.Dense, err error) {
	m, n := f.Dims()
	at := func(x mat.Vector) *mat.VecDense {
		value := mat.NewVecDense(m, nil)
		f.Apply(value.RawVector().Data, mat.Col(nil, 0, x))
		return value
	}
	y, a, total = at(mean), mat.NewDense(m, n, nil), mat.DenseCopyOf(noise)
	if !cubature {
		f.Jacobian(a.RawMatrix().Data, mat.Col(nil, 0, mean))
		return y, a, total, nil
	}
	var factor mat.Cholesky
	var root mat.TriDense
	if !factor.Factorize(mat.NewSymDense(n, mat.DenseCopyOf(cov).RawMatrix().Data)) {
		return nil, nil, nil, errDenseSingular
	}
	factor.LTo(&root)
	// Regress the 2n points' values on the points: A = Ψᵀ P⁻¹ and Ω = Φ − A P Aᵀ.
	offsets, changes, bias := mat.NewDense(n, 2*n, nil), mat.NewDense(m, 2*n, nil), mat.NewVecDense(m, nil)
	for j := range 2 * n {
		offset, point := mat.NewVecDense(n, mat.Col(nil, j/2, &root)), new(mat.VecDense)
		offset.ScaleVec(math.Sqrt(float64(n))*float64(1-j%2*2), offset)
		point.AddVec(mean, offset)
		change := difference(f, at(point), y)
		offsets.SetCol(j, offset.RawVector().Data)
		changes.SetCol(j, change.RawVector().Data)
		bias.AddScaledVec(bias, 1/float64(2*n), change)
	}
	y.AddVec(y, bias)
	changes.Apply(func(i, _ int, v float64) float64 { return v - bias.AtVec(i) }, changes)
	var psi, phi, slope, explained mat.Dense
	psi.Mul(offsets, changes.T())
	psi.Scale(1/float64(2*n), &psi)
	if factor.SolveTo(&slope, &psi) != nil {
		return nil, nil, nil, errDenseSingular
	}
	a.Copy(slope.T())
	phi.Mul(changes, changes.T())
	phi.Scale(1/float64(2*n), &phi)
	explained.Mul(a, &psi)
	phi.Sub(&phi, &explained)
	total.Add(total, &phi)
	return y, a, total, nil
}
