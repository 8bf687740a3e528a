package kalman

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// planar is the kernel for constant velocity in two axes that are independent
// and alike. Both then share one 2×2 covariance of position and velocity.
type planar struct {
	motions []planarMotion
	noises  []float64 // of each sensor
	r       float64   // that of the current look
	births  []planarSlot
	slots   []planarSlot
	staged  []float64 // nodes
}

type planarMotion struct{ dt, qpp, qpv, qvv float64 }

type planarGaussian struct{ x, y, vx, vy, pp, pv, vv float64 }

type planarSlot struct {
	planarGaussian
	precision float64 // of the innovation, in each axis
}

const (
	planarNode = 7  // a planarGaussian
	planarGain = 12 // filtered mean, offset, 2×2 gain
)

// nodeAt returns one of a list of nodes. Slicing to a known length takes the fewest instructions.
func nodeAt(nodes []float64, i int) *[planarNode]float64 {
	from := i * planarNode
	return (*[planarNode]float64)(nodes[from : from+planarNode : from+planarNode])
}

// isPlanar reports whether the planar kernel serves a model.
func isPlanar(m Model, o Options) bool {
	if o.Merges { // A mixture's axes are not alike.
		return false
	}
	for _, motion := range modesOf(m.Motion) {
		if _, ok := asPlanarMotion(motion); !ok {
			return false
		}
	}
	for i := range m.Sensors {
		s := &m.Sensors[i].Sensor
		if s.Function != nil || m.Sensors[i].StdByRange != nil {
			return false
		}
		if !isAlikeInAxes(s.H, 2, 1, 0) || !isAlikeInAxes(s.R, 1, s.R.At(0, 0)) {
			return false
		}
	}
	for _, b := range m.Births {
		if pp, pv, vv, alike := sharedAxes(b.Cov); !alike || pp*vv-pv*pv <= 1e-9*pp*vv {
			return false
		}
	}
	return true
}

// newPlanar takes models of which isPlanar holds.
func newPlanar(motion model.Motion, sensors []*Sensor, births []model.Gaussian) *planar {
	k := &planar{}
	k.addMotion(motion)
	for _, s := range sensors {
		k.noises = append(k.noises, s.Sensor.R.At(0, 0))
	}
	for _, b := range births {
		pp, pv, vv, _ := sharedAxes(b.Cov)
		g := planarGaussian{b.Mean[0], b.Mean[1], b.Mean[2], b.Mean[3], pp, pv, vv}
		k.births = append(k.births, planarSlot{planarGaussian: g})
	}
	return k
}

func asPlanarMotion(m model.Motion) (_ planarMotion, ok bool) {
	if m.Function != nil || m.F == nil || m.Q == nil || m.F.RawMatrix().Cols != 4 || m.Q.RawMatrix().Cols != 4 {
		return planarMotion{}, false
	}
	dt := m.F.At(0, 2)
	pp, pv, vv, alike := sharedAxes(m.Q)
	return planarMotion{dt, pp, pv, vv}, alike && isAlikeInAxes(m.F, 2, 1, dt, 0, 1)
}

func (k *planar) addMotion(m model.Motion) bool {
	motion, ok := asPlanarMotion(m)
	if ok {
		k.motions = append(k.motions, motion)
	}
	return ok
}

func (k *planar) look(sensor int) { k.r = k.noises[max(sensor, 0)] }

func sharedAxes(c *mat.Dense) (pp, pv, vv float64, ok bool) {
	pp, pv, vv = c.At(0, 0), c.At(0, 2), c.At(2, 2)
	return pp, pv, vv, isAlikeInAxes(c, 2, pp, pv, pv, vv)
}

// isAlikeInAxes reports whether m is A ⊗ I₂, where A has so many columns and is given row by row.
func isAlikeInAxes(m *mat.Dense, cols int, a ...float64) bool {
	if r, c := m.Dims(); r != 2*len(a)/cols || c != 2*cols {
		return false
	}
	for at, v := range a {
		i, j := at/cols*2, at%cols*2
		if m.At(i, j) != v || m.At(i+1, j+1) != v || m.At(i, j+1) != 0 || m.At(i+1, j) != 0 {
			return false
		}
	}
	return true
}

func (k *planar) sizes() (state, node, gain int) { return 4, planarNode, planarGain }

// spread returns F P Fᵀ + Q.
func (k *planarMotion) spread(pp, pv, vv float64) (_, _, _ float64) {
	cross := pv + k.dt*vv
	return pp + k.dt*(pv+cross) + k.qpp, cross + k.qpv, vv + k.qvv
}

func (k *planar) predict(nodes []float64, motion int) {
	count, births := len(nodes)/planarNode, k.births
	var m planarMotion
	if motion == still {
		births = nil
	} else {
		m = k.motions[motion]
	}
	k.slots = append(vec.Resize(k.slots, count), births...)
	slots, r := k.slots[:count], k.r
	for i := range slots {
		n, s := nodeAt(nodes, i), &slots[i]
		s.x, s.y, s.vx, s.vy = n[0]+m.dt*n[2], n[1]+m.dt*n[3], n[2], n[3]
		s.pp, s.pv, s.vv = m.spread(n[4], n[5], n[6])
		s.precision = 1 / (s.pp + r)
	}
	for i := count; i < len(k.slots); i++ {
		k.slots[i].precision = 1 / (k.slots[i].pp + k.r)
	}
}

func (k *planar) slotGaussian(dst []float64, slot int) {
	s := &k.slots[slot]
	k.expand(dst, []float64{s.x, s.y, s.vx, s.vy, s.pp, s.pv, s.vv})
}

func (k *planar) gates(circles []vec.Circle, scale []float64, floor float64) {
	for i := range k.slots {
		s := &k.slots[i]
		circles[i] = vec.Circle{X: s.x, Y: s.y, Size: gateSize(scale[i]*s.precision*(1/(2*math.Pi)), floor) * (s.pp + k.r)}
	}
}

func (k *planar) locate(xs, ys []float64, scan model.Scan) {
	for i := range xs {
		xs[i], ys[i] = scan.Data[2*i], scan.Data[2*i+1]
	}
}

func (k *planar) expected(slot, axis int) (mean, variance float64) {
	s := &k.slots[slot]
	return [2]float64{s.x, s.y}[axis], s.pp
}

func (k *planar) weigh(dst []Child, exponents []float64, matches []match, scan model.Scan) {
	slots, measured := k.slots, scan.Data
	dst, exponents = dst[:len(matches)], exponents[:len(matches)]
	for i, m := range matches {
		s, at := &slots[m.Circle], 2*int(m.Point)
		dx, dy := measured[at]-s.x, measured[at+1]-s.y
		dst[i], exponents[i] = Child{s.precision * (1 / (2 * math.Pi)), m.Circle, m.Point}, -0.5*(dx*dx+dy*dy)*s.precision
	}
}

// withoutBranch returns 1 and the index 0 for a miss, and otherwise 0 and z. Hits and
// misses come in no order, so a branch between them is often mispredicted.
func withoutBranch(z int32) (missed float64, index int32) {
	ones := z >> 31 // Every bit is set if z is Missed.
	return float64(-ones), z &^ ones
}

// store is the Kalman update, with K = P Hᵀ/(pp + r) in each axis. A miss has K = 0.
func (k *planar) store(nodes []float64, children []Child, scan model.Scan) {
	slots, r, measured := k.slots, k.r, scan.Data
	if len(measured) == 0 {
		measured = noMeasurement[:]
	}
	for i, c := range children {
		s, n := &slots[c.Slot], nodeAt(nodes, i)
		missed, index := withoutBranch(c.Z)
		dx, dy := measured[2*int(index)]-s.x, measured[2*int(index)+1]-s.y
		precision := s.precision * (1 - missed)
		kp, kv := s.pp*precision, s.pv*precision
		n[0], n[1], n[2], n[3] = s.x+kp*dx, s.y+kp*dy, s.vx+kv*dx, s.vy+kv*dy
		n[4], n[5], n[6] = kp*r+missed*s.pp, kv*r+missed*s.pv, s.vv-kv*s.pv
	}
}

// noMeasurement is what a miss reads, and multiplies by 0, when the scan is empty.
var noMeasurement [2]float64

func (k *planar) stage(circles []vec.Circle, children []Child, scan model.Scan) {
	k.staged = vec.Resize(k.staged, len(children)*planarNode)
	k.store(k.staged, children, scan)
	for i := range children {
		n := nodeAt(k.staged, i)
		circles[i] = vec.Circle{X: n[0], Y: n[1], Size: n[4]}
	}
}

func (k *planar) near(matches []match, limit float64) []match {
	staged, n := k.staged, 0
	for _, m := range matches {
		g, h := nodeAt(staged, int(m.Circle)), nodeAt(staged, int(m.Point))
		dx, dy, du, dv := g[0]-h[0], g[1]-h[1], g[2]-h[2], g[3]-h[3]
		pp, pv, vv := g[4], g[5], g[6]
		matches[n] = m
		n += vec.Count(vv*(dx*dx+dy*dy)-2*pv*(dx*du+dy*dv)+pp*(du*du+dv*dv) <= limit*(pp*vv-pv*pv))
	}
	return matches[:n]
}

// smootherGain stores the step back as x = b + G x', with G = P Fᵀ (F P Fᵀ + Q)⁻¹
// and b = m − G F m.
func (k *planar) smootherGain(dst, node []float64, motion int) {
	m := &k.motions[motion]
	n, l := (*[planarNode]float64)(node), (*[planarGain]float64)(dst)
	pp, pv, vv := m.spread(n[4], n[5], n[6])
	inverse := 1 / (pp*vv - pv*pv)
	top, bottom := n[4]+m.dt*n[5], n[5]+m.dt*n[6] // first column of P Fᵀ
	g00, g01 := (top*vv-n[5]*pv)*inverse, (n[5]*pp-top*pv)*inverse
	g10, g11 := (bottom*vv-n[6]*pv)*inverse, (n[6]*pp-bottom*pv)*inverse
	x, y := n[0]+m.dt*n[2], n[1]+m.dt*n[3]
	l[0], l[1], l[2], l[3] = n[0], n[1], n[2], n[3]
	l[4], l[5] = n[0]-g00*x-g01*n[2], n[1]-g00*y-g01*n[3]
	l[6], l[7] = n[2]-g10*x-g11*n[2], n[3]-g10*y-g11*n[3]
	l[8], l[9], l[10], l[11] = g00, g01, g10, g11
}

func (k *planar) lastGain(dst, node []float64) { *(*[4]float64)(dst) = [4]float64(node) }

func (k *planar) smooth(states, gains []float64) {
	i := len(states)/4 - 1
	last := (*[planarGain]float64)(gains[i*planarGain:])
	x, y, vx, vy := last[0], last[1], last[2], last[3]
	for {
		s := (*[4]float64)(states[4*i:])
		s[0], s[1], s[2], s[3] = x, y, vx, vy
		i--
		if i < 0 {
			return
		}
		l := (*[planarGain]float64)(gains[i*planarGain:])
		x, y, vx, vy = l[4]+l[8]*x+l[9]*vx, l[5]+l[8]*y+l[9]*vy, l[6]+l[10]*x+l[11]*vx, l[7]+l[10]*y+l[11]*vy
	}
}

func (k *planar) smoothStep(state, next, gain []float64) {
	s, x, l := (*[4]float64)(state), (*[4]float64)(next), (*[planarGain]float64)(gain)
	s[0], s[1], s[2], s[3] = l[4]+l[8]*x[0]+l[9]*x[2], l[5]+l[8]*x[1]+l[9]*x[3], l[6]+l[10]*x[0]+l[11]*x[2], l[7]+l[10]*x[1]+l[11]*x[3]
}

func (k *planar) expand(dst, n []float64) {
	*(*[20]float64)(dst) = [20]float64{n[0], n[1], n[2], n[3], n[4], 0, n[5], 0, 0, n[4], 0, n[5], n[5], 0, n[6], 0, 0, n[5], 0, n[6]}
}

// mix keeps the axes alike: each gets the mean of the two axes' spreads. That is
// the nearest such Gaussian to the mixture, by Kullback–Leibler divergence.
func (k *planar) mix(dst, nodes []float64, stride int, weights []float64) {
	var x, y, vx, vy, pp, pv, vv float64
	for at, w := range weights {
		n := (*[planarNode]float64)(nodes[at*stride:])
		x, y, vx, vy = x+w*n[0], y+w*n[1], vx+w*n[2], vy+w*n[3]
	}
	for at, w := range weights {
		n := (*[planarNode]float64)(nodes[at*stride:])
		dx, dy, du, dv := n[0]-x, n[1]-y, n[2]-vx, n[3]-vy
		pp, pv, vv = pp+w*(n[4]+(dx*dx+dy*dy)/2), pv+w*(n[5]+(dx*du+dy*dv)/2), vv+w*(n[6]+(du*du+dv*dv)/2)
	}
	*(*[planarNode]float64)(dst) = [planarNode]float64{x, y, vx, vy, pp, pv, vv}
}

func (k *planar) density(node, state []float64) (peak, exponent float64) {
	n, s := (*[planarNode]float64)(node), (*[4]float64)(state)
	dx, dy, du, dv, inverse := s[0]-n[0], s[1]-n[1], s[2]-n[2], s[3]-n[3], 1/max(n[4]*n[6]-n[5]*n[5], 1e-200)
	return inverse, -0.5 * inverse * (n[6]*(dx*dx+dy*dy) - 2*n[5]*(dx*du+dy*dv) + n[4]*(du*du+dv*dv))
}
