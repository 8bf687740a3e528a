package phd

import (
	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/core"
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
	generators  *generators // nil if the clutter rate is known

	evidence       evidence
	children, kept []kalman.Child
	leaders, order []int32
	totals         []float64
}

// New returns the filter.
func New(c core.Config, s Settings) *Mixture {
	f := &Mixture{Core: core.New(c), settings: &s, cardinality: poissonCount{}}
	if s.Cardinalized {
		f.cardinality = newClusterCount(&s)
	}
	if s.Generators != nil {
		f.generators = &generators{Generators: *s.Generators}
	}
	f.Reset()
	return f
}

// Reset implements filters.Filter.
func (f *Mixture) Reset() {
	f.Core.Reset()
	f.cardinality.reset()
}

// Update implements filters.Filter.
func (f *Mixture) Update(scan model.Scan) error {
	if err := f.Model.CheckScan(scan); err != nil {
		return err
	}
	f.Predict(scan)
	missed := f.weigh(scan)
	f.prune(missed)
	f.absorb()
	f.choose()
	return nil
}

// weigh finds the factors of the update, before any child is built: it returns
// that of the missed detections, and leaves each measurement's in the evidence.
func (f *Mixture) weigh(scan model.Scan) (missed float64) {
	e := &f.evidence
	e.mass, e.missedMass, e.birthMass = 0, 0, 0
	for i, w := range f.Weights {
		f.Scale[i] = w * f.PD[i]
		e.mass += w
		e.missedMass += w * (1 - f.Seen[i])
	}
	for i := range f.Model.Births {
		e.birthMass += f.Model.Births[i].WeightAt(f.Step)
	}
	e.survival, e.rate = f.Survival, max(f.Rate, core.LeastRate)
	e.law, e.size = f.Model.Clutter.Count, f.Model.Clutter.Size
	e.support, e.detected = vec.Resize(e.support, scan.Len()), vec.Resize(e.detected, scan.Len())
	if f.LearnRate {
		e.law = model.Poisson
	}
	if f.generators != nil {
		f.generators.predict(e, f.Step)
	}

	f.Gate(scan, f.cardinality.level(e))
	clear(e.support)
	for _, h := range f.Hits {
		e.support[h.Z] += h.Weight
	}
	missed = f.cardinality.update(e)
	if f.generators != nil {
		f.Rate = f.generators.update(e, missed)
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
	for _, h := range f.Hits {
		h.Weight *= f.evidence.detected[h.Z]
		children[n] = h
		n += vec.Count(h.Weight > least)
	}
	for i, w := range f.Weights {
		w *= missed * (1 - f.Seen[i])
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
	clear(f.totals)
	for i, leader := range f.leaders {
		f.totals[leader] += f.children[i].Weight
	}
	f.order = f.Sorter.Order(f.order, f.totals)
	f.order = f.order[:min(len(f.order), s.MaxComponents)]
	f.Detection.Absorb(f.children, f.leaders, f.totals, f.order)
	f.kept = vec.Resize(f.kept, len(f.order))
	for i, leader := range f.order {
		f.kept[i] = f.children[leader]
		f.kept[i].Weight = f.totals[leader]
	}
	f.Keep(f.kept)
}

// choose reports as many of the heaviest components as there are targets.
func (f *Mixture) choose() {
	count := f.cardinality.count(f.Weights)
	f.Reported = f.Reported[:0]
	for i, w := range f.Weights {
		for range f.settings.copies(i, count, w) {
			f.Reported = append(f.Reported, core.Report{Component: i, Weight: w})
		}
	}
}
