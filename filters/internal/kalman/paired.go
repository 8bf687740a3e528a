package kalman

import (
	"math"
	"slices"

	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// paired is the general kernel for a sensor that measures two values and a
// state of four or five, which is nearly every case. It has the hot loops written
// out, and leaves the looks of any other sensor to the general kernel.
type paired struct {
	*general
	ready  []pairedSlot
	states []column // of the staged children
}

// pairedSlot is what the loops over matches read, close together.
type pairedSlot struct {
	z0, z1     float64
	lean, a, b float64 // an innovation d has the squared distance a·d0² + b·(d1 − lean·d0)²
	peak       float64
	whiteners  [2]whitener // of the predicted and the updated covariance, made on demand
}

// whitener is L's strict lower triangle and D⁻¹, for a covariance L D Lᵀ.
type whitener struct {
	l        [10]float64
	d        column
	singular bool
}

func newPaired(k *general) mode {
	if k.n != 4 && k.n != 5 || !slices.ContainsFunc(k.sensors, func(s generalSensor) bool { return s.m == 2 }) {
		return k
	}
	return &paired{general: k}
}

// inverse is that of a pivot, or 0 if it is lost in rounding.
func inverse(pivot, variance float64) float64 {
	if pivot > 1e-13*variance && pivot > 0x1p-1000 {
		return 1 / pivot
	}
	return 0
}

func (k *paired) predict(nodes []float64, motion int) {
	if k.m != 2 {
		k.general.predict(nodes, motion)
		return
	}
	k.move(nodes, motion)
	k.ready = vec.Resize(k.ready, len(k.slots))
	for i := range k.slots {
		s, r := &k.slots[i], &k.ready[i]
		c := (*[4]float64)(s.innovation)
		s.variances[0], s.variances[1], s.spread = c[0], c[3], widest(s.innovation, 2, 1)
		r.z0, r.z1, r.a = s.mean[1][0], s.mean[1][1], inverse(c[0], c[0])
		r.lean = c[2] * r.a
		r.b = inverse(c[3]-r.lean*c[2], c[3])
		s.peak = math.Sqrt(r.a*r.b) * (1 / (2 * math.Pi))
		r.peak = s.peak
	}
}

func (k *paired) residual(r *pairedSlot, scan []float64, z int32) (d0, d1 float64) {
	d0, d1 = scan[2*z]-r.z0, scan[2*z+1]-r.z1
	if k.angles != nil && (d1 < -3 || d1 > 3 || k.angles[0] == 0) {
		return k.wrap(d0, d1)
	}
	return d0, d1
}

func (k *paired) wrap(d0, d1 float64) (_, _ float64) {
	d := [2]float64{d0, d1}
	for _, i := range k.angles {
		d[i] = model.Wrap(d[i])
	}
	return d[0], d[1]
}

func (k *paired) weigh(dst []Child, exponents []float64, matches []match, scan model.Scan) {
	if k.m != 2 {
		k.general.weigh(dst, exponents, matches, scan)
		return
	}
	for i, m := range matches {
		r := &k.ready[m.Circle]
		d0, d1 := k.residual(r, scan.Data, m.Point)
		d1 -= r.lean * d0
		dst[i], exponents[i] = Child{r.peak, m.Circle, m.Point}, -0.5*(r.a*d0*d0+r.b*d1*d1)
	}
}

// update writes a child's mean and returns its covariance.
func (k *paired) update(mean []float64, c Child, scan []float64) []float64 {
	s, r := &k.slots[c.Slot], &k.ready[c.Slot]
	predicted := s.mean[0][:len(mean)]
	if c.Z == Missed {
		copy(mean, predicted)
		return s.cov[0]
	}
	if !s.updated {
		k.condition(s, r)
	}
	d0, d1 := k.residual(r, scan, c.Z)
	gain := s.gain[:2*len(predicted)]
	for i, v := range predicted {
		mean[i] = v + gain[2*i]*d0 + gain[2*i+1]*d1
	}
	return s.cov[1]
}

func (k *paired) condition(s *generalSlot, r *pairedSlot) {
	n, cross, before, after := k.n, s.cross, s.cov[0], s.cov[1]
	s.updated = true
	for i := range n {
		g1 := (cross[2*i+1] - r.lean*cross[2*i]) * r.b
		g0 := cross[2*i]*r.a - r.lean*g1
		s.gain[2*i], s.gain[2*i+1] = g0, g1
		for j, v := range before[i*n:][:i+1] {
			v -= g0*cross[2*j] + g1*cross[2*j+1]
			after[i*n+j], after[j*n+i] = v, v
		}
	}
}

func (k *paired) stage(circles []vec.Circle, children []Child, scan model.Scan) {
	if k.m != 2 {
		k.general.stage(circles, children, scan)
		return
	}
	k.staged, k.states = children, vec.Resize(k.states, len(children))
	for i, c := range children {
		state := &k.states[i]
		cov := k.update(state[:k.n], c, scan.Data)
		circles[i] = vec.Circle{X: state[0], Y: state[1], Size: widest(cov, k.n, 1)}
	}
}

func (k *paired) near(matches []match, limit float64) []match {
	if k.m != 2 {
		return k.general.near(matches, limit)
	}
	n := 0
	for _, m := range matches {
		c := k.staged[m.Circle]
		s, which := &k.slots[c.Slot], vec.Count(c.Z != Missed)
		w := &k.ready[c.Slot].whiteners[which]
		if !s.factored[which] {
			s.factored[which] = true
			w.set(s.cov[which], k.n)
		}
		a, b, l := &k.states[m.Circle], &k.states[m.Point], &w.l
		d0 := a[0] - b[0]
		d1 := a[1] - b[1] - l[0]*d0
		d2 := a[2] - b[2] - l[1]*d0 - l[2]*d1
		d3 := a[3] - b[3] - l[3]*d0 - l[4]*d1 - l[5]*d2
		d4 := a[4] - b[4] - l[6]*d0 - l[7]*d1 - l[8]*d2 - l[9]*d3
		near := w.d[0]*d0*d0+w.d[1]*d1*d1+w.d[2]*d2*d2+w.d[3]*d3*d3+w.d[4]*d4*d4 <= limit
		if w.singular && near {
			near = eachWithin(a[:k.n], b[:k.n], s.cov[which], limit)
		}
		matches[n] = m
		n += vec.Count(near)
	}
	return matches[:n]
}

func (w *whitener) set(p []float64, n int) {
	l, d := &w.l, &w.d
	r1, r2, r3 := (*[2]float64)(p[n:]), (*[3]float64)(p[2*n:]), (*[4]float64)(p[3*n:])
	d[0] = inverse(p[0], p[0])
	l[0], l[1], l[3] = r1[0]*d[0], r2[0]*d[0], r3[0]*d[0]
	d[1] = inverse(r1[1]-l[0]*r1[0], r1[1])
	u21, u31 := r2[1]-l[1]*r1[0], r3[1]-l[3]*r1[0]
	l[2], l[4] = u21*d[1], u31*d[1]
	d[2] = inverse(r2[2]-l[1]*r2[0]-l[2]*u21, r2[2])
	u32 := r3[2] - l[3]*r2[0] - l[4]*u21
	l[5] = u32 * d[2]
	d[3] = inverse(r3[3]-l[3]*r3[0]-l[4]*u31-l[5]*u32, r3[3])
	w.singular = d[0] == 0 || d[1] == 0 || d[2] == 0 || d[3] == 0
	if n == 4 {
		return
	}
	r4 := (*[5]float64)(p[20:])
	u41 := r4[1] - l[0]*r4[0]
	u42 := r4[2] - l[1]*r4[0] - l[2]*u41
	u43 := r4[3] - l[3]*r4[0] - l[4]*u41 - l[5]*u42
	l[6], l[7], l[8], l[9] = r4[0]*d[0], u41*d[1], u42*d[2], u43*d[3]
	d[4] = inverse(r4[4]-l[6]*r4[0]-l[7]*u41-l[8]*u42-l[9]*u43, r4[4])
	w.singular = w.singular || d[4] == 0
}

// solve overwrites x with the covariance's inverse times x.
func (w *whitener) solve(x []float64) {
	l, d := &w.l, &w.d
	x0 := x[0]
	x1 := x[1] - l[0]*x0
	x2 := x[2] - l[1]*x0 - l[2]*x1
	x3 := x[3] - l[3]*x0 - l[4]*x1 - l[5]*x2
	if len(x) == 5 {
		x4 := (x[4] - l[6]*x0 - l[7]*x1 - l[8]*x2 - l[9]*x3) * d[4]
		x[4], x0, x1, x2, x3 = x4, x0*d[0]-l[6]*x4, x1*d[1]-l[7]*x4, x2*d[2]-l[8]*x4, x3*d[3]-l[9]*x4
	} else {
		x0, x1, x2, x3 = x0*d[0], x1*d[1], x2*d[2], x3*d[3]
	}
	x2 -= l[5] * x3
	x1 = x1 - l[4]*x3 - l[2]*x2
	x[0], x[1], x[2], x[3] = x0-l[3]*x3-l[1]*x2-l[0]*x1, x1, x2, x3
}

func (k *paired) store(nodes []float64, children []Child, scan model.Scan) {
	if k.m != 2 {
		k.general.store(nodes, children, scan)
		return
	}
	size := k.n + k.n*k.n
	for i, c := range children {
		node := nodes[i*size : (i+1)*size]
		copy(node[k.n:], k.update(node[:k.n], c, scan.Data))
	}
}

func (k *paired) smootherGain(dst, node []float64, motion int) {
	n := k.n
	copy(dst, node[:n])
	predicted, gain := k.more[:n*n], dst[2*n:]
	k.motions[motion].propagate(dst[n:2*n], predicted, gain, node[:n], node[n:])
	var w whitener
	w.set(predicted, n)
	for i := range n {
		w.solve(gain[i*n:][:n])
	}
}

func (k *paired) smoothStep(state, next, gain []float64) {
	n, forecast := k.n, gain[k.n:]
	s0, s1, s2, s3, s4 := next[0]-forecast[0], next[1]-forecast[1], next[2]-forecast[2], next[3]-forecast[3], float64(n-4)*(next[n-1]-forecast[n-1])
	for i, v := range gain[:n] {
		g := gain[(2+i)*n:][:n]
		state[i] = v + g[0]*s0 + g[1]*s1 + g[2]*s2 + g[3]*s3 + g[n-1]*s4
	}
}

func (k *paired) smooth(states, gains []float64) {
	n, size := k.n, 2*k.n+k.n*k.n
	last := len(states)/n - 1
	copy(states[last*n:], gains[last*size:])
	for t := last - 1; t >= 0; t-- {
		k.smoothStep(states[t*n:], states[(t+1)*n:], gains[t*size:])
	}
}
