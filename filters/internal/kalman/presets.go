package kalman

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"trajbench/model"
)

// This file has the transforms of the usual models in a plane, with their loops
// written out and their zeros left out. Each is tested against newPlainTransform.

func newTransform(matrix *mat.Dense, f model.Function, noise *mat.Dense, cubature bool) transform {
	switch f := f.(type) {
	case model.Turn:
		if cubature {
			return &turnCubature{f, [25]float64(flatten(noise))}
		}
		return &turnTangent{f, [25]float64(flatten(noise))}
	case model.Polar:
		return &radarTransform{f, [4]float64(flatten(noise)), cubature}
	case nil:
		switch rows, n := matrix.Dims(); {
		case rows == 4 && n == 4 && mat.Equal(matrix, model.ConstantVelocity(2, matrix.At(0, 2), 0).F):
			return &velocityTransform{matrix.At(0, 2), [16]float64(flatten(noise))}
		case rows == 2 && n > 2 && mat.Equal(matrix, model.PositionSensor(2, n, 1).H):
			return (*positionTransform)(flatten(noise))
		}
	}
	return newPlainTransform(matrix, f, noise, cubature)
}

type velocityTransform struct {
	dt float64
	q  [16]float64
}

func (v *velocityTransform) propagate(y, cov, cross, mean, prior []float64) {
	p, c, x, m, dt, q := (*[16]float64)(prior), (*[16]float64)(cov), (*[16]float64)(cross), (*[4]float64)(mean), v.dt, &v.q
	*(*[4]float64)(y) = [4]float64{m[0] + dt*m[2], m[1] + dt*m[3], m[2], m[3]}
	for i := 0; i < 13; i += 4 {
		x[i], x[i+1], x[i+2], x[i+3] = p[i]+dt*p[i+2], p[i+1]+dt*p[i+3], p[i+2], p[i+3]
	}
	c[0], c[5], c[10], c[15] = q[0]+x[0]+dt*x[8], q[5]+x[5]+dt*x[13], q[10]+p[10], q[15]+p[15]
	c[4], c[8], c[9], c[12], c[13], c[14] = q[4]+x[4]+dt*x[12], q[8]+x[8], q[9]+x[9], q[12]+x[12], q[13]+x[13], q[14]+p[14]
	c[1], c[2], c[6], c[3], c[7], c[11] = c[4], c[8], c[9], c[12], c[13], c[14]
}

// positionTransform holds the sensor's noise.
type positionTransform [4]float64

func (r *positionTransform) propagate(y, cov, cross, mean, p []float64) {
	n := len(mean)
	y[0], y[1] = mean[0], mean[1]
	*(*[4]float64)(cov) = [4]float64{r[0] + p[0], r[2] + p[1], r[2] + p[1], r[3] + p[n+1]}
	for i := range n {
		cross[2*i], cross[2*i+1] = p[i], p[n+i]
	}
}

type turnTangent struct {
	model.Turn
	q [25]float64
}

func (t *turnTangent) propagate(y, cov, cross, mean, prior []float64) {
	var j [25]float64
	t.Jacobian(j[:], mean)
	a, b, cos, sin, j0, j1, j2, j3 := j[2], j[7], j[12], j[17], j[4], j[9], j[14], j[19]
	p, c, x, m := (*[25]float64)(prior), (*[25]float64)(cov), (*[25]float64)(cross), (*[5]float64)(mean)
	*(*[5]float64)(y) = [5]float64{m[0] + a*m[2] - b*m[3], m[1] + b*m[2] + a*m[3], cos*m[2] - sin*m[3], sin*m[2] + cos*m[3], m[4]}
	for i := 0; i < 21; i += 5 {
		u, v, w := p[i+2], p[i+3], p[i+4]
		x[i], x[i+1], x[i+2], x[i+3], x[i+4] = p[i]+a*u-b*v+j0*w, p[i+1]+b*u+a*v+j1*w, cos*u-sin*v+j2*w, sin*u+cos*v+j3*w, w
	}
	for i := range 5 {
		u, v, w := x[10+i], x[15+i], x[20+i]
		c[i], c[5+i], c[10+i] = t.q[i]+x[i]+a*u-b*v+j0*w, t.q[5+i]+x[5+i]+b*u+a*v+j1*w, t.q[10+i]+cos*u-sin*v+j2*w
		c[15+i], c[20+i] = t.q[15+i]+sin*u+cos*v+j3*w, t.q[20+i]+w
	}
	mirror(c)
}

// mirror copies the lower triangle to the upper.
func mirror(c *[25]float64) {
	c[1], c[2], c[3], c[4], c[7], c[8], c[9], c[13], c[14], c[19] = c[5], c[10], c[15], c[20], c[11], c[16], c[21], c[17], c[22], c[23]
}

// inverseRoot scales a column of a Cholesky factor, which is 0 if its pivot is lost in rounding.
func inverseRoot(pivot, variance float64) float64 {
	if pivot > 1e-13*variance && pivot > 0 {
		return 1 / math.Sqrt(pivot)
	}
	return 0
}

// column is a vector of five, with the arithmetic written out.
type column [5]float64

func (c *column) dot(o *column) float64 {
	return c[0]*o[0] + c[1]*o[1] + c[2]*o[2] + (c[3]*o[3] + c[4]*o[4])
}

type turnCubature struct {
	model.Turn
	q [25]float64
}

func (t *turnCubature) propagate(y, cov, cross, mean, prior []float64) {
	const reach = 2.23606797749978969640917366873128 // √5
	c, x, m := (*[25]float64)(cov), (*[25]float64)(cross), (*column)(mean)
	var w whitener
	w.set(prior, 5)
	var deviation column
	for j, d := range &w.d {
		if d > 0 {
			deviation[j] = 1 / math.Sqrt(d)
		}
	}
	l, s0, s1, s2, s3 := &w.l, deviation[0], deviation[1], deviation[2], deviation[3]
	var root, slope, curve [5]column // by component, and then by pair of points
	root[0][0], root[1][0], root[2][0], root[3][0], root[4][0] = s0, l[0]*s0, l[1]*s0, l[3]*s0, l[6]*s0
	root[1][1], root[2][1], root[3][1], root[4][1] = s1, l[2]*s1, l[4]*s1, l[7]*s1
	root[2][2], root[3][2], root[4][2], root[3][3], root[4][3], root[4][4] = s2, l[5]*s2, l[8]*s2, s3, l[9]*s3, deviation[4]
	// The turn is linear in the position, so the points are taken about the origin.
	var points [11]column
	points[10][2], points[10][3], points[10][4] = m[2], m[3], m[4]
	for j := range 5 {
		plus, minus := &points[2*j], &points[2*j+1]
		u, v, rate := reach*root[2][j], reach*root[3][j], reach*root[4][j]
		plus[2], plus[3], plus[4], minus[2], minus[3], minus[4] = m[2]+u, m[3]+v, m[4]+rate, m[2]-u, m[3]-v, m[4]-rate
	}
	for i := range points {
		t.Apply(points[i][:], points[i][:])
	}
	centre := &points[10]
	for j := range 5 {
		const half = 0.5 / reach
		a, b := &points[2*j], &points[2*j+1]
		slope[0][j], slope[1][j], slope[2][j], slope[3][j] = root[0][j]+(a[0]-b[0])*half, root[1][j]+(a[1]-b[1])*half, (a[2]-b[2])*half, (a[3]-b[3])*half
		curve[0][j], curve[1][j] = (a[0]+b[0]-2*centre[0])*half, (a[1]+b[1]-2*centre[1])*half
		curve[2][j], curve[3][j] = (a[2]+b[2]-2*centre[2])*half, (a[3]+b[3]-2*centre[3])*half
	}
	y[0], y[1], y[2], y[3], y[4] = m[0]+centre[0], m[1]+centre[1], centre[2], centre[3], m[4]
	slope[4] = root[4] // the turn rate is linear
	for i := range 5 {
		s := &curve[i]
		bias := (s[0] + s[1] + s[2] + s[3] + s[4]) * 0.2
		s[0], s[1], s[2], s[3], s[4] = s[0]-bias, s[1]-bias, s[2]-bias, s[3]-bias, s[4]-bias
		y[i] += reach * bias
		for k := range i + 1 {
			c[5*i+k] = t.q[5*i+k] + slope[i].dot(&slope[k]) + s.dot(&curve[k])
		}
		a := &slope[i]
		x[i], x[5+i], x[10+i] = root[0][0]*a[0], root[1][0]*a[0]+root[1][1]*a[1], root[2][0]*a[0]+root[2][1]*a[1]+root[2][2]*a[2]
		x[15+i], x[20+i] = root[3].dot(a), root[4].dot(a)
	}
	mirror(c)
}

type radarTransform struct {
	model.Polar
	r        [4]float64
	cubature bool
}

func (s *radarTransform) propagate(y, cov, cross, mean, p []float64) {
	n, dx, dy := len(mean), mean[0]-s.X, mean[1]-s.Y
	if s.Apply(y, mean); s.cubature {
		s.regress(y, cov, cross, mean, p)
		return
	}
	inverse := 0.0
	if y[0] > 1e-9 {
		inverse = 1 / y[0]
	}
	cos, sin := dx*inverse, dy*inverse
	for i := range n {
		cross[2*i], cross[2*i+1] = cos*p[i]+sin*p[n+i], (cos*p[n+i]-sin*p[i])*inverse
	}
	x := (*[4]float64)(cross)
	between := s.r[2] + cos*x[1] + sin*x[3]
	*(*[4]float64)(cov) = [4]float64{s.r[0] + cos*x[0] + sin*x[2], between, between, s.r[3] + (cos*x[3]-sin*x[1])*inverse}
}

// change returns how range and bearing move when a position, whose own are y, moves by (u, v).
func (s *radarTransform) change(y, position []float64, u, v float64) (inRange, inBearing float64) {
	dx, dy := position[0]-s.X, position[1]-s.Y
	if along := dx*(dx+u) + dy*(dy+v); along > 0 {
		return math.Sqrt((dx+u)*(dx+u)+(dy+v)*(dy+v)) - y[0], math.Atan((dx*v - dy*u) / along)
	}
	var z [2]float64
	s.Apply(z[:], []float64{position[0] + u, position[1] + v})
	return z[0] - y[0], model.Wrap(z[1] - y[1])
}

// regress needs only the first two columns of the Cholesky factor, as the others leave the position alone.
func (s *radarTransform) regress(y, cov, cross, mean, p []float64) {
	n := len(mean)
	count, first := float64(n), inverseRoot(p[0], p[0])
	reach, lean := math.Sqrt(count), p[1]*first
	second := inverseRoot(p[n+1]-lean*lean, p[n+1])
	var slope, curve [2][2]float64 // by pair of points, and then by component
	for j, c := range [2][2]float64{{p[0] * first, lean}, {0, (p[n+1] - lean*lean) * second}} {
		r1, b1 := s.change(y, mean, reach*c[0], reach*c[1])
		r2, b2 := s.change(y, mean, -reach*c[0], -reach*c[1])
		slope[j], curve[j] = [2]float64{(r1 - r2) * (0.5 / reach), (b1 - b2) * (0.5 / reach)}, [2]float64{(r1 + r2) / 2, (b1 + b2) / 2}
	}
	share := 1 / count
	bias := [2]float64{(curve[0][0] + curve[1][0]) * share, (curve[0][1] + curve[1][1]) * share}
	moment := func(i, k int) float64 {
		return s.r[2*i+k] + slope[0][i]*slope[0][k] + slope[1][i]*slope[1][k] + (curve[0][i]*curve[0][k]+curve[1][i]*curve[1][k])*share - bias[i]*bias[k]
	}
	y[0], y[1] = y[0]+bias[0], y[1]+bias[1]
	between := moment(1, 0)
	*(*[4]float64)(cov) = [4]float64{moment(0, 0), between, between, moment(1, 1)}
	for i := range n {
		a := p[i] * first
		b := (p[n+i] - a*lean) * second
		cross[2*i], cross[2*i+1] = a*slope[0][0]+b*slope[1][0], a*slope[0][1]+b*slope[1][1]
	}
}
