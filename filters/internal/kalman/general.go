package kalman

import (
	"cmp"
	"math"
	"slices"

	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// general is the kernel for any model with one mode. A node is a mean
// followed by its covariance.
type general struct {
	n        int // the length of a state
	cubature bool
	motions  []transform
	sensors  []generalSensor
	births   []float64
	longest  int // of the measurements

	generalSensor // that of the current look

	slots      []generalSlot
	staged     []Child
	means      []float64 // of the staged children
	work, more []float64
}

// generalSensor is what the kernel has prepared of a sensor. That of a blind look is zero.
type generalSensor struct {
	*Sensor
	m       int // the length of a measurement
	measure transform
	angles  []int
	r       []float64
	plane   gatePlane
}

type generalSlot struct {
	mean, cov  [2][]float64 // predicted; cov[1] is updated, mean[1] the expected measurement
	factor     [2][]float64 // LDLᵀ of cov, made on demand
	factored   [2]bool
	innovation []float64 // LDLᵀ of S
	variances  []float64 // S's diagonal
	cross      []float64 // P Hᵀ
	gain       []float64
	updated    bool    // gain and cov[1] are ready
	peak       float64 // the likelihood's maximum
	spread     float64 // of the innovation, for the gate
	noise      float64 // multiplies R at this range
}

func newGeneral(motion model.Motion, sensors []*Sensor, births []model.Gaussian, cubature bool) *general {
	k := &general{cubature: cubature}
	k.n, _ = motion.Map().Dims()
	k.addMotion(motion)
	for _, s := range sensors {
		own := generalSensor{Sensor: s, m: len(s.z), angles: anglesOf(s.Sensor.Function), r: flatten(s.Sensor.R)}
		own.measure = newTransform(s.Sensor.H, s.Sensor.Function, s.Sensor.R, cubature)
		own.plane = newGatePlane(s.quantities, own.angles, own.m)
		k.sensors, k.longest = append(k.sensors, own), max(k.longest, own.m)
	}
	for _, b := range births {
		k.births = append(append(k.births, b.Mean...), flatten(b.Cov)...)
	}
	size := max(k.n, k.longest)
	k.work, k.more = make([]float64, size*size), make([]float64, size*size)
	k.look(0)
	return k
}

func (k *general) addMotion(m model.Motion) bool {
	if m.Map() == nil || m.Q == nil {
		return false
	}
	if n, _ := m.Map().Dims(); n != k.n || m.Q.RawMatrix().Rows != n {
		return false
	}
	k.motions = append(k.motions, newTransform(m.F, m.Function, m.Q, k.cubature))
	return true
}

func (k *general) look(sensor int) {
	if sensor == Blind {
		k.generalSensor = generalSensor{}
	} else if k.Sensor != k.sensors[sensor].Sensor {
		k.generalSensor = k.sensors[sensor]
	}
}

func (k *general) sizes() (state, node, gain int) { return k.n, k.n + k.n*k.n, 2*k.n + k.n*k.n }

func (k *general) newSlot() generalSlot {
	floats := func(n int) []float64 { return make([]float64, n) }
	n, m := k.n, k.longest
	return generalSlot{
		mean:       [2][]float64{floats(n), floats(m)},
		cov:        [2][]float64{floats(n * n), floats(n * n)},
		factor:     [2][]float64{floats(n * n), floats(n * n)},
		innovation: floats(m * m), variances: floats(m), cross: floats(n * m), gain: floats(n * m),
	}
}

// move takes each node through the motion, and each slot through the sensor.
func (k *general) move(nodes []float64, motion int) {
	n, m, size := k.n, k.m, k.n+k.n*k.n
	survivors, births := len(nodes)/size, k.births
	if motion == still {
		survivors, births = 0, nodes
	}
	k.slots = vec.Extend(k.slots[:0], survivors+len(births)/size)
	for i := range k.slots {
		s := &k.slots[i]
		if s.gain == nil {
			*s = k.newSlot()
		}
		if i < survivors {
			node := nodes[i*size : (i+1)*size]
			k.motions[motion].propagate(s.mean[0], s.cov[0], k.work[:n*n], node[:n], node[n:])
		} else {
			birth := births[(i-survivors)*size:]
			copy(s.mean[0], birth)
			copy(s.cov[0], birth[n:])
		}
		s.updated, s.factored, s.noise = false, [2]bool{}, 1
		if m == 0 {
			continue
		}
		k.measure.propagate(s.mean[1][:m], s.innovation, s.cross, s.mean[0], s.cov[0])
		if k.StdByRange != nil {
			factor := k.StdByRange.At(k.rangeOf(s.mean[0]))
			s.noise = factor * factor
			addScaled(s.innovation[:m*m], s.noise-1, k.r)
		}
	}
}

func (k *general) predict(nodes []float64, motion int) {
	k.move(nodes, motion)
	for i := 0; k.m > 0 && i < len(k.slots); i++ {
		s := &k.slots[i]
		for j := range k.m {
			s.variances[j] = s.innovation[j*k.m+j]
		}
		s.spread = widest(s.innovation, k.m, k.m-1)
		factorise(s.innovation, k.m)
		determinant := 1.0
		for j := range k.m {
			determinant *= 2 * math.Pi * s.innovation[j*k.m+j]
		}
		s.peak = 1 / math.Sqrt(determinant)
	}
}

func (k *general) gates(circles []vec.Circle, scale []float64, floor float64) {
	for i := range k.slots {
		s := &k.slots[i]
		circles[i] = k.plane.circle(s, gateSize(scale[i]*s.peak, floor))
	}
}

func (k *general) locate(xs, ys []float64, scan model.Scan) {
	for i := range xs {
		xs[i], ys[i] = k.plane.place(scan.At(i))
	}
}

func (k *general) expected(slot, axis int) (mean, variance float64) {
	s := &k.slots[slot]
	return s.mean[1][axis], s.variances[axis] - s.noise*k.r[axis*k.m+axis]
}

func (k *general) slotGaussian(dst []float64, slot int) {
	copy(dst, k.slots[slot].mean[0])
	copy(dst[k.n:], k.slots[slot].cov[0])
}

func (k *general) weigh(dst []Child, exponents []float64, matches []match, scan model.Scan) {
	residual := k.work[:k.m]
	for i, m := range matches {
		s := &k.slots[m.Circle]
		subtract(residual, scan.At(int(m.Point)), s.mean[1], k.angles)
		dst[i], exponents[i] = Child{s.peak, m.Circle, m.Point}, -0.5*mahalanobis(s.innovation, residual)
	}
}

// widest bounds the variance along any direction in the plane of components 0 and j.
func widest(cov []float64, n, j int) float64 {
	a, b := cov[0], cov[j*n+j]
	return math.Abs(a+b+math.Abs(a-b))*(0.5+1e-12) + math.Abs(cov[j]) // the larger, with no branch
}

// update writes a child's mean and returns its covariance.
func (k *general) update(mean []float64, c Child, scan model.Scan) []float64 {
	s, n, m := &k.slots[c.Slot], k.n, k.m
	copy(mean, s.mean[0])
	if c.Z == Missed {
		return s.cov[0]
	}
	if !s.updated {
		s.updated = true
		copy(s.gain, s.cross)
		for i := range n {
			row := s.gain[i*m : (i+1)*m]
			solve(s.innovation, row)
			for j := range i + 1 {
				v := s.cov[0][i*n+j] - dot(row, s.cross[j*m:])
				s.cov[1][i*n+j], s.cov[1][j*n+i] = v, v
			}
		}
	}
	subtract(k.more[:m], scan.At(int(c.Z)), s.mean[1], k.angles)
	for j, residual := range k.more[:m] {
		for i := range mean {
			mean[i] += s.gain[i*m+j] * residual
		}
	}
	return s.cov[1]
}

func (k *general) stage(circles []vec.Circle, children []Child, scan model.Scan) {
	k.staged, k.means = children, vec.Resize(k.means, len(children)*k.n)
	second := min(1, k.n-1)
	for i, c := range children {
		mean := k.means[i*k.n : (i+1)*k.n]
		cov := k.update(mean, c, scan)
		circles[i] = vec.Circle{X: mean[0], Y: mean[second], Size: widest(cov, k.n, second)}
	}
}

func (k *general) near(matches []match, limit float64) []match {
	return slices.DeleteFunc(matches, func(m match) bool { return !k.within(int(m.Circle), int(m.Point), limit) })
}

// eachWithin reports whether no one component alone is too far.
func eachWithin(x, y, cov []float64, limit float64) bool {
	for i, v := range x {
		if d := v - y[i]; d != 0 && d*d > limit*cov[i*len(x)+i] {
			return false
		}
	}
	return true
}

func (k *general) within(a, b int, limit float64) bool {
	s, which := &k.slots[k.staged[a].Slot], 1
	if k.staged[a].Z == Missed {
		which = 0
	}
	difference, cov := k.work[:k.n], s.cov[which]
	x, y := k.means[a*k.n:][:k.n], k.means[b*k.n:]
	if !eachWithin(x, y, cov, limit) {
		return false
	}
	subtract(difference, x, y, nil)
	if !s.factored[which] {
		s.factored[which] = true
		copy(s.factor[which], cov)
		factorise(s.factor[which], k.n)
	}
	return mahalanobis(s.factor[which], difference) <= limit
}

func (k *general) store(nodes []float64, children []Child, scan model.Scan) {
	size := k.n + k.n*k.n
	for i, c := range children {
		node := nodes[i*size : (i+1)*size]
		copy(node[k.n:], k.update(node[:k.n], c, scan))
	}
}

// smootherGain stores m, the predicted mean, and G = P Aᵀ over the predicted covariance. Where the predicted
// covariance is singular any generalised inverse gives the same states.
func (k *general) smootherGain(dst, node []float64, motion int) {
	n := k.n
	copy(dst, node[:n])
	predicted, gain := k.more[:n*n], dst[2*n:]
	k.motions[motion].propagate(dst[n:2*n], predicted, gain, node[:n], node[n:])
	factorise(predicted, n)
	for i := range n {
		solve(predicted, gain[i*n:(i+1)*n])
	}
}

func (k *general) lastGain(dst, node []float64) { copy(dst, node[:k.n]) }

func (k *general) smooth(states, gains []float64) {
	n, size := k.n, 2*k.n+k.n*k.n
	last := len(states)/n - 1
	copy(states[last*n:], gains[last*size:])
	for t := last - 1; t >= 0; t-- {
		k.smoothStep(states[t*n:], states[(t+1)*n:], gains[t*size:])
	}
}

func (k *general) smoothStep(state, next, gain []float64) {
	n, surprise := k.n, k.work[:k.n]
	for i := range surprise {
		surprise[i] = next[i] - gain[n+i]
	}
	for i := range n {
		state[i] = gain[i] + dot(surprise, gain[(2+i)*n:])
	}
}

func (k *general) expand(dst, node []float64) { copy(dst, node) }

func (k *general) mix(dst, nodes []float64, stride int, weights []float64) {
	clear(dst)
	for at, w := range weights {
		for i, v := range nodes[at*stride:][:len(dst)] {
			dst[i] += w * v
		}
	}
	n, d := k.n, k.work[:k.n]
	for at, w := range weights {
		subtract(d, nodes[at*stride:], dst, nil)
		for i, v := range d {
			row := dst[(i+1)*n:][:n]
			for j, u := range d {
				row[j] += w * (v * u)
			}
		}
	}
}

func (k *general) density(node, state []float64) (peak, exponent float64) {
	n, determinant := k.n, 1.0
	factors, d := k.more[:n*n], k.work[:n]
	copy(factors, node[n:])
	factorise(factors, n)
	for i := range n {
		determinant *= cmp.Or(factors[i*n+i], 1)
	}
	subtract(d, state, node, nil)
	return 1 / math.Sqrt(min(max(determinant, 1e-300), 1e300)), -0.5 * mahalanobis(factors, d)
}
