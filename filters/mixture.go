package filters

import (
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// mixture is the trajectory PHD and CPHD filter: the cycle of the paper's
// Section IV, on one Gaussian mixture for all targets.
type mixture struct {
	core
	cardinality cardinality
	generators  *generators // nil if the clutter rate is known

	evidence       evidence
	children, kept []kalman.Child
	leaders        []int32
	totals         []float64
}

func newMixture(k *Kind, m *Model, s *Settings) *mixture {
	f := &mixture{core: newCore(k, m, s), cardinality: k.cardinality(s)}
	if s.LearnClutter {
		f.generators = &generators{settings: s}
	}
	f.Reset()
	return f
}

// Reset implements Filter.
func (f *mixture) Reset() {
	f.reset()
	f.cardinality.reset()
}

// Update implements Filter.
func (f *mixture) Update(scan model.Scan) error {
	if err := f.predict(scan); err != nil {
		return err
	}
	missed := f.weigh(scan)
	f.prune(missed)
	f.absorb()
	f.choose()
	return nil
}

// weigh finds the factors of the update, before any child is built: it returns
// that of the missed detections, and leaves each measurement's in the evidence.
func (f *mixture) weigh(scan model.Scan) (missed float64) {
	e := &f.evidence
	e.mass, e.missedMass, e.birthMass = 0, 0, 0
	for i, w := range f.weights {
		f.scale[i] = w * f.pd[i]
		e.mass += w
		e.missedMass += w * (1 - f.pd[i])
	}
	for i := range f.model.Births {
		e.birthMass += f.model.Births[i].Weight
	}
	e.survival, e.rate = f.settings.Survival, max(f.rate, leastRate)
	e.law, e.size = f.model.Clutter.Count, f.model.Clutter.Size
	e.support, e.detected = vec.Resize(e.support, scan.Len()), vec.Resize(e.detected, scan.Len())
	if f.generators != nil {
		f.generators.predict(e, f.step)
	}

	f.gate(scan, f.cardinality.level(e))
	clear(e.support)
	for _, h := range f.hits {
		e.support[h.Z] += h.Weight
	}
	missed = f.cardinality.update(e)
	if f.generators != nil {
		f.rate = f.generators.update(e, missed)
	}
	return missed
}

// prune lists the children that are heavy enough, heaviest first. Equal
// weights keep this order: detections by slot, then missed detections by slot.
func (f *mixture) prune(missed float64) {
	f.children = vec.Resize(f.children, len(f.hits)+len(f.weights))
	children, n, least := f.children, 0, f.settings.Prune
	for _, h := range f.hits {
		h.Weight *= f.evidence.detected[h.Z]
		children[n] = h
		n += vec.Count(h.Weight > least)
	}
	for i, w := range f.weights {
		w *= missed * (1 - f.pd[i])
		children[n] = kalman.Child{Weight: w, Slot: int32(i), Z: kalman.Missed}
		n += vec.Count(w > least)
	}
	f.children = children[:n]
	f.sorter.Sort(f.children)
}

// absorb gives each leader the weight of its group, and keeps the heaviest.
func (f *mixture) absorb() {
	s := f.settings
	f.leaders = f.bank.Absorb(f.leaders, f.children, s.Absorb, s.AbsorbCovariance == "absorbed")
	f.totals = vec.Resize(f.totals, len(f.children))
	clear(f.totals)
	for i, leader := range f.leaders {
		f.totals[leader] += f.children[i].Weight
	}
	// While they are sorted, the kept ones point at their leaders.
	f.kept = vec.Resize(f.kept, len(f.children))
	n := 0
	for i, total := range f.totals {
		f.kept[n] = kalman.Child{Weight: total, Slot: int32(i)}
		n += vec.Count(total > 0)
	}
	f.sorter.Sort(f.kept[:n])
	f.kept = f.kept[:min(n, s.MaxComponents)]
	f.detection.absorb(f.children, f.leaders, f.kept)
	for i, k := range f.kept {
		leader := f.children[k.Slot]
		f.kept[i].Slot, f.kept[i].Z = leader.Slot, leader.Z
	}
	f.keep(f.kept)
}

// choose reports as many of the heaviest components as there are targets.
func (f *mixture) choose() {
	count := f.cardinality.count(f.weights)
	f.reported = f.reported[:0]
	for i, w := range f.weights[:min(count, len(f.weights))] {
		f.reported = append(f.reported, report{i, w})
	}
}
