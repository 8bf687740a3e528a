package kalman

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/model"
)

// transform takes a Gaussian through a model. Near the Gaussian, the model is
// y + A(x − m) plus noise of covariance Ω. This is the one place where linear
// and linearised models differ.
type transform interface {
	// propagate writes y, cross = P Aᵀ, and cov = A P Aᵀ + Ω + the model's noise.
	propagate(y, cov, cross, mean, p []float64)
}

func newPlainTransform(matrix *mat.Dense, f model.Function, noise *mat.Dense, cubature bool) transform {
	if f == nil {
		return &linearTransform{newSparse(matrix), flatten(noise)}
	}
	out, in := f.Dims()
	e := extendedTransform{Function: f, noise: flatten(noise), a: make([]float64, out*in)}
	if !cubature {
		return &e
	}
	c := &cubatureTransform{extendedTransform: e, angles: anglesOf(f), moving: in, root: make([]float64, in*in), curve: make([]float64, in*out)}
	c.point, c.plus, c.minus = make([]float64, in), make([]float64, out), make([]float64, out)
	switch f := f.(type) {
	case model.Polar:
		c.moving = 2
	case *model.Instrument:
		c.moving = f.Axes
		if slices.ContainsFunc(f.Measures, model.Quantity.UsesVelocity) {
			c.moving = 2 * f.Axes
		}
	}
	return c
}

// anglesOf lists the components of a function's result that are angles.
func anglesOf(f model.Function) (angles []int) {
	if f != nil {
		out, _ := f.Dims()
		for i := range out {
			if f.IsAngle(i) {
				angles = append(angles, i)
			}
		}
	}
	return angles
}

// subtract sets dst = a − b, with the angles wrapped.
func subtract(dst, a, b []float64, angles []int) {
	for i := range dst {
		dst[i] = a[i] - b[i]
	}
	for _, i := range angles {
		if d := dst[i]; d < -3 || d > 3 {
			dst[i] = model.Wrap(d)
		}
	}
}

type linearTransform struct {
	a     sparse
	noise []float64
}

func (l *linearTransform) propagate(y, cov, cross, mean, p []float64) {
	l.a.apply(y, mean)
	l.a.sandwich(cov, cross, p, l.noise)
}

// extendedTransform follows the tangent at the mean.
type extendedTransform struct {
	model.Function
	noise, a []float64
}

func (e *extendedTransform) propagate(y, cov, cross, mean, p []float64) {
	m, n := len(y), len(mean)
	e.Apply(y, mean)
	clear(e.a)
	e.Jacobian(e.a, mean)
	for i := range n {
		for j := range m {
			cross[i*m+j] = dot(p[i*n:(i+1)*n], e.a[j*n:])
		}
	}
	for i := range m {
		for j := range i + 1 {
			sum := e.noise[i*m+j]
			for k, v := range e.a[i*n : (i+1)*n] {
				sum += v * cross[k*m+j]
			}
			cov[i*m+j], cov[j*m+i] = sum, sum
		}
	}
}

// cubatureTransform is statistical linear regression on the 2n points m ± √n·c_j,
// with c_j the columns of P's lower Cholesky factor. With d± the changes that a
// pair of points makes, A c_j = (d⁺ − d⁻)/2√n, and Ω is the spread of s_j = (d⁺ + d⁻)/2.
type cubatureTransform struct {
	extendedTransform
	angles []int
	moving int // only so many leading columns can change the result

	root, curve        []float64 // c_j and s_j, a row for each j; a holds A c_j in the same way
	point, plus, minus []float64
}

func (c *cubatureTransform) propagate(y, cov, cross, mean, p []float64) {
	m, n := len(y), len(mean)
	c.Apply(y, mean)
	reach := math.Sqrt(float64(n))
	for j := range c.moving {
		column := c.root[j*n : (j+1)*n]
		for i := j; i < n; i++ {
			column[i] = p[i*n+j]
			for k := range j {
				column[i] -= c.root[k*n+i] * c.root[k*n+j]
			}
		}
		scale := 0.0
		if column[j] > 1e-13*p[j*n+j] && column[j] > 0 {
			scale = 1 / math.Sqrt(column[j])
		}
		for i := range column {
			column[i] *= scale
		}
		for side, d := range [2][]float64{c.plus, c.minus} {
			for i, v := range mean {
				c.point[i] = v + float64(1-2*side)*reach*column[i]
			}
			c.Apply(d, c.point)
			subtract(d, d, y, c.angles)
		}
		for i := range m {
			c.a[j*m+i], c.curve[j*m+i] = (c.plus[i]-c.minus[i])/(2*reach), (c.plus[i]+c.minus[i])/2
		}
	}
	bias := c.plus
	for i := range m {
		bias[i] = 0
		for j := range c.moving {
			bias[i] += c.curve[j*m+i] / float64(n)
		}
		y[i] += bias[i]
		for k := range i + 1 {
			slopes, spread := 0.0, float64(n-c.moving)*bias[i]*bias[k]
			for j := range c.moving {
				slopes += c.a[j*m+i] * c.a[j*m+k]
				spread += (c.curve[j*m+i] - bias[i]) * (c.curve[j*m+k] - bias[k])
			}
			v := slopes + spread/float64(n) + c.noise[i*m+k]
			cov[i*m+k], cov[k*m+i] = v, v
		}
		for k := range n {
			sum := 0.0
			for j := range min(k+1, c.moving) {
				sum += c.root[j*n+k] * c.a[j*m+i]
			}
			cross[k*m+i] = sum
		}
	}
}
