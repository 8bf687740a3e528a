package phd

import (
	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/core"
	"trajbench/filters/internal/detection"
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// Mixture is the trajectory PHD and CPHD filter: the cycle of the paper's
// Section IV, on one Gaussian mixture for all targets.
type Mixture struct {
	core.Core
	settings    *Settings
	cardinality cardinality
	generators  []generators // for each sensor, or nil if the clutter rate is known
	earlier     float64      // the mass before the prediction, if there are generators

	evidence       evidence
	children, kept []kalman.Child
	leaders, order []int32
	totals         []float64
}

// New returns the filter.
func New(c core.Config, s Settings) *Mixture {
	f := &Mixture{Core: core.New(c), settings: &s, cardinality: poissonCount{}}
	if s.Generators != nil {
		f.generators = make([]generators, len(c.Model.Sensors))
	}
	if s.Cardinalized {
		f.cardinality = newClusterCount(&s, len(f.generators))
	}
	f.Drive(f.correct)
	f.Reset()
	return f
}

// Reset implements filters.Filter.
func (f *Mixture) Reset() {
	f.Core.Reset()
	f.cardinality.reset()
	for i := range f.generators {
		f.generators[i] = generators{Generators: f.settings.Generators, pd: detection.NewBeta(1, 1)}
	}
}

// correct is the work of one look.
func (f *Mixture) correct(scan model.Scan) {
	if f.generators != nil {
		f.earlier = floats.Sum(f.Weights)
	}
	f.Predict()
	missed := f.weigh(scan)
	f.prune(missed)
	f.absorb()
	f.choose()
}

// weigh finds the factors of the update, before any child is built: it returns
// that of the missed detections, and leaves each measurement's in the evidence.
func (f *Mixture) weigh(scan model.Scan) (missed float64) {
	e := &f.evidence
	scale, pd, seen := f.Scale[:len(f.Weights)], f.PD[:len(f.Weights)], f.Seen[:len(f.Weights)]
	mass, missedMass := 0.0, 0.0
	for i, w := range f.Weights {
		scale[i] = w * pd[i]
		mass += w
		missedMass += w * (1 - seen[i])
	}
	e.mass, e.missedMass, e.birthMass = mass, missedMass, 0
	look := &f.Look
	for _, w := range look.Births {
		e.birthMass += w
	}
	e.survival, e.rate = look.Survival, max(look.Rate, core.LeastRate)
	e.law, e.size = look.Clutter.Count, look.Clutter.Size
	e.support, e.detected = vec.Resize(e.support, scan.Len()), vec.Resize(e.detected, scan.Len())
	if f.LearnRate {
		e.law = model.Poisson
	}
	if f.generators != nil {
		predictGenerators(f.generators, look, f.earlier, e)
	}
	f.cardinality.predict(e)
	if look.IsBlind() {
		f.Hits = f.Hits[:0]
		f.cardinality.skip()
		return 1
	}

	f.Gate(scan, f.cardinality.level(e))
	support := e.support
	clear(support)
	for _, h := range f.Hits {
		support[h.Z] += h.Weight
	}
	missed = f.cardinality.update(e)
	if f.generators != nil {
		f.NoteRate(updateGenerators(f.generators, look.Sensor, e, missed))
	} else if f.LearnRate {
		f.CountAlarms(float64(scan.Len()) - floats.Dot(e.support, e.detected))
	}
	return missed
}

// prune lists the children that are heavy enough, heaviest first. Equal
// weights keep this order: detections by slot, then missed detections by slot.
func (f *Mixture) prune(missed float64) {
	f.children = vec.Resize(f.children, len(f.Hits)+len(f.Weights))
	children, n, least := f.children, 0, f.Prune
	detected, seen := f.evidence.detected, f.Seen[:len(f.Weights)]
	for _, h := range f.Hits {
		h.Weight *= detected[h.Z]
		children[n] = h
		n += vec.Count(h.Weight > least)
	}
	for i, w := range f.Weights {
		w *= missed * (1 - seen[i])
		children[n] = kalman.Child{Weight: w, Slot: int32(i), Z: kalman.Missed}
		n += vec.Count(w > least)
	}
	f.children = children[:n]
	f.Sorter.Sort(f.children)
}

// absorb gives each leader the weight of its group, and keeps the heaviest.
func (f *Mixture) absorb() {
	s := f.settings
	f.leaders = f.Bank.Absorb(f.leaders, f.children, s.Absorb, s.OwnCovariance)
	f.totals = vec.Resize(f.totals, len(f.children))
	children, totals := f.children[:len(f.leaders)], f.totals
	clear(totals)
	for i, leader := range f.leaders {
		totals[leader] += children[i].Weight
	}
	f.order = f.Sorter.Order(f.order, f.totals)
	f.order = f.order[:min(len(f.order), s.MaxComponents)]
	for _, d := range f.Detection {
		d.Absorb(f.children, f.leaders, f.totals, f.order)
	}
	f.kept = vec.Resize(f.kept, len(f.order))
	kept := f.kept[:len(f.order)]
	for i, leader := range f.order {
		kept[i] = kalman.Child{Weight: totals[leader], Slot: children[leader].Slot, Z: children[leader].Z}
	}
	f.Keep(f.kept)
}

// choose reports as many of the heaviest components as there are targets.
func (f *Mixture) choose() {
	count := f.cardinality.count(f.Weights)
	f.Reported = f.Reported[:0]
	for i, w := range f.Weights {
		copies := f.settings.copies(i, count, w)
		if copies == 0 {
			break // The rest are lighter.
		}
		for range copies {
			f.Reported = append(f.Reported, core.Report{Component: i, Weight: w})
		}
	}
}
