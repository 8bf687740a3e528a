package kalman

import "gonum.org/v1/gonum/mat"

// This file is linear algebra on row-major matrices of a few rows. At these
// sizes gonum's checks and dispatch cost more than the arithmetic.

// sparse is a matrix as the non-zero entries of each row.
type sparse struct {
	rows [][]term
	cols int
}

type term struct {
	col   int
	value float64
}

func newSparse(m *mat.Dense) sparse {
	rows, cols := m.Dims()
	s := sparse{make([][]term, rows), cols}
	for i := range rows {
		for j, v := range m.RawRowView(i) {
			if v != 0 {
				s.rows[i] = append(s.rows[i], term{j, v})
			}
		}
	}
	return s
}

func flatten(m *mat.Dense) []float64 { return mat.DenseCopyOf(m).RawMatrix().Data }

// apply sets dst = A x.
func (a *sparse) apply(dst, x []float64) {
	for i, row := range a.rows {
		sum := 0.0
		for _, t := range row {
			sum += t.value * x[t.col]
		}
		dst[i] = sum
	}
}

// sandwich sets cross = P Aᵀ and dst = A P Aᵀ + noise.
func (a *sparse) sandwich(dst, cross, p, noise []float64) {
	m, n := len(a.rows), a.cols
	for i := range n {
		a.apply(cross[i*m:], p[i*n:])
	}
	for i, row := range a.rows {
		for j := range i + 1 {
			sum := noise[i*m+j]
			for _, t := range row {
				sum += t.value * cross[t.col*m+j]
			}
			dst[i*m+j], dst[j*m+i] = sum, sum
		}
	}
}

func dot(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

// factorise overwrites a positive semi-definite matrix with L D Lᵀ: D on the
// diagonal, L below it and L D transposed above. A pivot that is lost in
// rounding becomes 0, and solve and mahalanobis leave that direction out.
func factorise(a []float64, n int) {
	for j := range n {
		pivot := a[j*n+j]
		for k := range j {
			pivot -= a[j*n+k] * a[k*n+j]
		}
		inverse := 1 / pivot
		if !(pivot > 1e-13*a[j*n+j] && pivot > 0x1p-1000) {
			pivot, inverse = 0, 0
		}
		a[j*n+j] = pivot
		for i := j + 1; i < n; i++ {
			v := a[i*n+j]
			for k := range j {
				v -= a[i*n+k] * a[k*n+j]
			}
			a[j*n+i], a[i*n+j] = v, v*inverse
		}
	}
}

// mahalanobis returns xᵀ A⁻¹ x from A's factors, and leaves L⁻¹ x in x.
func mahalanobis(factors, x []float64) (sum float64) {
	n := len(x)
	for i := range x {
		x[i] -= dot(x[:i], factors[i*n:])
		if pivot := factors[i*n+i]; pivot > 0 {
			sum += x[i] * x[i] / pivot
		}
	}
	return sum
}

// solve overwrites x with A⁻¹ x from A's factors.
func solve(factors, x []float64) {
	n := len(x)
	for i := range x {
		x[i] -= dot(x[:i], factors[i*n:])
	}
	for i := n - 1; i >= 0; i-- {
		v := 0.0
		if pivot := factors[i*n+i]; pivot > 0 {
			v = x[i] / pivot
		}
		for k := i + 1; k < n; k++ {
			v -= factors[k*n+i] * x[k]
		}
		x[i] = v
	}
}

// addScaled adds a·x to dst.
func addScaled(dst []float64, a float64, x []float64) {
	for i, v := range x[:len(dst)] {
		dst[i] += a * v
	}
}
