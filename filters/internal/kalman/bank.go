// Package kalman is the Gaussian core of every filter: a bank of Kalman
// filters that remember their ancestry.
//
// Absorption keeps one component's Gaussian whole, so each component is a plain
// Kalman filter along its line of parents. The bank therefore carries only the
// current mean and covariance, and smooths backwards for the few components
// that are reported. This equals the paper's L-scan recursion, for every L.
//
// A step is Predict, Gate, optionally Absorb, then Keep and Report.
package kalman

import (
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
	// predict fills a slot for each node, and then for each birth.
	predict(nodes []float64)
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
	smootherGain(dst, node []float64)
	// smooth sets the last state to its filtered mean and runs the
	// Rauch–Tung–Striebel recursion x = m + G (x′ − m⁻) back to the first.
	smooth(states, gains []float64)
}

// Bank holds the components of one filter.
type Bank struct {
	kernel                        kernel
	stateSize, nodeSize, gainSize int

	sensor model.Function // nil if it is linear
	step   int
	scan   model.Scan
	ancestry
	trajectories

	finder    finder
	exponents []float64
	mixed     []float64
	modes     int // or 0
}

// Options say how a Bank works.
type Options struct {
	Cubature bool // linearise each component by that rule, and not at its mean
	Merges   bool // Merge will be called
}

// New returns an empty bank. The models must be consistent in shape.
func New(motion model.Motion, sensor model.Sensor, births []model.Gaussian, o Options) *Bank {
	motions := []model.Motion{motion}
	if motion.Switching != nil {
		motions = motion.Switching.Modes
	}
	var modes []mode
	for _, m := range motions {
		if k := newPlanar(m, sensor, births); k != nil && !o.Merges {
			modes = append(modes, k)
		}
	}
	if len(modes) < len(motions) {
		modes = nil
		for _, m := range motions {
			modes = append(modes, newPaired(newGeneral(m, sensor, births, o.Cubature)))
		}
	}
	b := newBank(modes[0])
	if len(modes) > 1 {
		b = newBank(newSwitching(modes, motion.Switching.Change, len(births)))
		b.modes = len(modes)
	}
	b.sensor = sensor.Function
	return b
}

func newBank(k kernel) *Bank {
	b := &Bank{kernel: k}
	b.stateSize, b.nodeSize, b.gainSize = k.sizes()
	b.Reset()
	return b
}

// Reset empties the bank and keeps its storage.
func (b *Bank) Reset() {
	b.step = 0
	b.ancestry.reset()
	b.trajectories.reset()
}

// Predict starts the next step, which will use the given scan.
func (b *Bank) Predict(scan model.Scan) {
	b.step++
	b.scan = scan
	b.kernel.predict(b.gaussians[b.live*b.nodeSize:])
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
	matches := f.find(0, len(scale), anyPoint)
	dst, b.exponents = vec.Resize(dst, len(matches)), vec.Resize(b.exponents, len(matches))
	b.kernel.weigh(dst, b.exponents, matches, b.scan)
	vec.Exp(b.exponents)
	for i, e := range b.exponents {
		dst[i].Weight *= scale[dst[i].Slot] * e
	}
	return dst
}

// Keep makes the children the bank's components, in order.
func (b *Bank) Keep(children []Child) {
	b.kernel.store(b.extend(children, b.nodeSize), children, b.scan)
	b.collect(b.nodeSize)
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
