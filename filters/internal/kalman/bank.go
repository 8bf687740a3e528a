// Package kalman is the Gaussian core of every filter: a bank of Kalman
// filters that remember their ancestry.
//
// Absorption keeps one component's Gaussian whole, so each component is a plain
// Kalman filter along its line of parents. The bank therefore carries only the
// current mean and covariance, and smooths backwards for the few components
// that are reported. This equals the paper's L-scan recursion, for every L.
//
// A step is Advance, then one or more looks, then Report. A look is Predict, Gate,
// optionally Absorb, and Keep.
package kalman

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// Missed is the measurement index of a missed detection.
const Missed = -1

// Child is a predicted component joined with one measurement, or with none.
// It is only a weight until it is kept.
type Child struct {
	Weight float64
	Slot   int32 // predicted component: the survivors in order, then the births
	Z      int32 // index in the scan, or Missed
}

// kernel is the arithmetic on Gaussians. Its methods work on whole batches and
// every slot has its own innovation covariance, so a kernel may also linearise
// for each component.
type kernel interface {
	// sizes returns the number of floats in a state, a node and its smoother gain.
	sizes() (state, node, gain int)
	// addMotion prepares a motion, whose index is the number that came before it. It
	// reports whether the motion has the form that the kernel was made for.
	addMotion(m model.Motion) bool
	// look chooses the sensor of the next predict, which may be Blind.
	look(sensor int)
	// predict fills a slot for each node, moved by a motion, and then for each birth.
	// With the motion still, the slots are just the nodes.
	predict(nodes []float64, motion int)
	// slotGaussian writes a slot as a mean followed by its whole covariance.
	slotGaussian(dst []float64, slot int)
	// expand writes a node in the same way.
	expand(dst, node []float64)
	// expected returns a slot's mean and variance on one axis of a measurement, without the sensor's noise.
	expected(slot, axis int) (mean, variance float64)
	// locate writes for each measurement a point in a plane.
	locate(xs, ys []float64, scan model.Scan)
	// gates writes for each slot a circle in that plane,
	// outside which scale[slot]·q(z) is below floor.
	gates(circles []vec.Circle, scale []float64, floor float64)
	// weigh writes for each slot and measurement q(z) as peak·exp(exponent), with
	// the peak as the child's weight.
	weigh(dst []Child, exponents []float64, matches []match, scan model.Scan)
	// stage prepares the children for near. It writes for each a circle in two of
	// the state's components, which holds all within a Mahalanobis distance of 1.
	stage(circles []vec.Circle, children []Child, scan model.Scan)
	// near keeps the matches of staged children that are within the squared
	// Mahalanobis distance limit, measured by the circle's covariance.
	near(matches []match, limit float64) []match
	// store writes a node for each child.
	store(nodes []float64, children []Child, scan model.Scan)
	// mix writes the node that has the moments of a mixture of nodes, which
	// are stride apart, and whose weights sum to 1. A node begins with its mean.
	mix(dst, nodes []float64, stride int, weights []float64)
	// smootherGain writes what smooth needs to step back to a node: its mean m, the
	// predicted mean m⁻, and the gain G = P Fᵀ (F P Fᵀ + Q)⁻¹.
	smootherGain(dst, node []float64, motion int)
	// lastGain writes the part of a gain that smooth needs of the node at which it begins.
	lastGain(dst, node []float64)
	// smooth sets the last state to its filtered mean and runs the
	// Rauch–Tung–Striebel recursion x = m + G (x′ − m⁻) back to the first.
	smooth(states, gains []float64)
}

// still is the motion of a step's later looks.
const still = -1

// Blind is the sensor of a step in which none looks.
const Blind = -1

// Bank holds the components of one filter.
type Bank struct {
	kernel                        kernel
	stateSize, nodeSize, gainSize int
	sensors                       []*Sensor

	step int
	scan model.Scan
	view *Sensor // that of the current look, or nil
	look look

	clock
	ancestry
	trajectories
	finder    finder
	exponents []float64
	mixed     []float64
	whole     []float64 // one mean with its covariance
	modes     int       // or 0
	broad     []bool    // by birth, or nil if no state is ever left out
}

// Options say how a Bank works.
type Options struct {
	Cubature bool // linearise each component by that rule, and not at its mean
	Merges   bool // Merge will be called
}

// Model is what a Bank is told. Its parts must be consistent in shape.
type Model struct {
	Motion   model.Motion   // over DT
	Dynamics model.Dynamics // or nil, if every step is DT long
	DT       float64
	Sensors  []model.Observer
	Births   []model.Gaussian

	// Irregular says that a birth may wait many steps for a look, as with several sensors, a beam or uneven times.
	Irregular bool
}

// New returns an empty bank.
func New(m Model, o Options) *Bank {
	var sensors []*Sensor
	for _, observer := range m.Sensors {
		sensors = append(sensors, newSensor(observer))
	}
	var modes []mode
	planar := isPlanar(m, o)
	for _, motion := range modesOf(m.Motion) {
		if planar {
			modes = append(modes, newPlanar(motion, sensors, m.Births))
		} else {
			modes = append(modes, newPaired(newGeneral(motion, sensors, m.Births, o.Cubature)))
		}
	}
	b := newBank(modes[0], sensors)
	if len(modes) > 1 {
		b = newBank(newSwitching(modes, m.Motion.Switching.Change, len(m.Births)), sensors)
		b.modes = len(modes)
	}
	b.dynamics, b.dt = m.Dynamics, m.DT
	if m.Irregular && slices.ContainsFunc(m.Births, func(g model.Gaussian) bool { return g.Broad }) {
		for _, birth := range m.Births {
			b.broad = append(b.broad, birth.Broad)
		}
	}
	return b
}

// GaussianSize returns the number of values in which the bank that New makes keeps one Gaussian of one mode.
func GaussianSize(m Model, o Options) int {
	if isPlanar(m, o) {
		return planarNode
	}
	_, n := m.Motion.Map().Dims()
	return n + n*n
}

func modesOf(m model.Motion) []model.Motion {
	if m.Switching != nil {
		return m.Switching.Modes
	}
	return []model.Motion{m}
}

func newBank(k kernel, sensors []*Sensor) *Bank {
	b := &Bank{kernel: k, sensors: sensors}
	b.stateSize, b.nodeSize, b.gainSize = k.sizes()
	b.whole = make([]float64, b.stateSize*(b.stateSize+1))
	b.Reset()
	return b
}

// Reset empties the bank and keeps its storage.
func (b *Bank) Reset() {
	b.step, b.motions = 0, b.motions[:0]
	b.ancestry.reset()
	b.trajectories.reset()
}

// Predict starts a look. In a step's first, it moves the components and adds the births.
func (b *Bank) Predict(l *model.Look) {
	b.scan, b.view = l.Scan, nil
	if l.Sensor != Blind {
		b.view = b.sensors[l.Sensor]
		b.view.Aim(l.Pose, l.Arc)
	}
	b.look.bit = 1 << uint(l.Sensor) // It is 0 for Blind, and past the first 32 sensors.
	b.kernel.look(l.Sensor)
	motion := b.motionInto(b.step)
	if b.look.later {
		motion = still
	}
	b.kernel.predict(b.gaussians[b.live*b.nodeSize:], motion)
}

// Gate returns in dst a child of weight scale[slot]·q(z), with q the likelihood,
// for every slot and measurement except those whose weight is provably below
// floor. Children come in order of slot.
func (b *Bank) Gate(dst []Child, scale []float64, floor float64) []Child {
	f := &b.finder
	f.reserve(len(scale), b.scan.Len())
	b.kernel.locate(f.xs, f.ys, b.scan)
	f.prepare()
	b.kernel.gates(f.circles, scale, floor)
	matches := f.find(0, len(scale), vec.AnyPoint)
	dst, b.exponents = vec.Resize(dst, len(matches)), vec.Resize(b.exponents, len(matches))
	b.kernel.weigh(dst, b.exponents, matches, b.scan)
	vec.Exp(b.exponents)
	for i, e := range b.exponents[:len(dst)] {
		dst[i].Weight *= scale[dst[i].Slot] * e
	}
	return dst
}

// Keep makes the children the bank's components, in order.
func (b *Bank) Keep(children []Child) {
	survivors := len(b.nodes) - b.live
	b.kernel.store(b.extend(children, b.look, b.nodeSize), children, b.scan)
	if b.broad != nil {
		b.markBroad(children, survivors)
	}
	b.collect(b.nodeSize)
	b.look.later = true
	b.look.offset += int32(b.scan.Len())
}

// markBroad marks the new nodes that are broad births.
func (b *Bank) markBroad(children []Child, survivors int) {
	for i, c := range children {
		birth := int(c.Slot) - survivors
		if birth >= 0 && b.broad[birth] || b.look.later && isBroad(b.replaced[c.Slot].serial) {
			n := &b.nodes[b.live+i]
			n.serial = none - 1 - n.serial
		}
	}
}

// isBroad reports whether a serial is that of a broad birth. A field for it would make every node larger.
func isBroad(serial int) bool { return serial < none }

// Covariance appends that of a component, row by row.
func (b *Bank) Covariance(dst []float64, component int) []float64 {
	b.kernel.expand(b.whole, b.gaussians[(b.live+component)*b.nodeSize:][:b.nodeSize])
	return append(dst, b.whole[b.stateSize:]...)
}

// Merge gives a component that was just kept the moments of a mixture of children.
// Smoothing treats it as their one Gaussian, along the ancestry that it has.
func (b *Bank) Merge(component int, children []Child) {
	if len(children) > 1 {
		b.mixed, b.exponents = vec.Resize(b.mixed, len(children)*b.nodeSize), b.exponents[:0]
		b.kernel.store(b.mixed, children, b.scan)
		for _, c := range children {
			b.exponents = append(b.exponents, c.Weight)
		}
		floats.Scale(1/floats.Sum(b.exponents), b.exponents)
		b.kernel.mix(b.gaussians[(b.live+component)*b.nodeSize:][:b.nodeSize], b.mixed, b.nodeSize, b.exponents)
	}
}
