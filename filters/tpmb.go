package filters

import (
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// tpmb is the trajectory Poisson multi-Bernoulli filter for alive trajectories
// (García-Fernández, Svensson, Williams, Xia and Granström, IEEE TSP 68, 2020).
//
// Each Bernoulli is a run of components, one for each of its heaviest
// ancestries, whose weights sum to its probability of existence. The components
// after the last Bernoulli are the Poisson intensity of undetected targets.
type tpmb struct {
	core
	ends        []int // where each Bernoulli's components end
	association association

	absent   []float64 // for each Bernoulli, the chance that it gives no measurement
	novel    []float64 // for each measurement, the rate of clutter and new targets
	pairOf   []int32   // for each hit of a Bernoulli
	latest   []int32   // for each measurement, its last pair
	children []kalman.Child
	groups   []kalman.Child // a Bernoulli: its existence, and its children's range
	kept     []kalman.Child
}

// leastChance and leastTPMBRate keep the odds finite when a detection is
// certain or there is no clutter.
const leastChance, leastTPMBRate = 1e-12, 1e-100

func newTPMB(k *Kind, m *Model, s *Settings) *tpmb { return &tpmb{core: newCore(k, m, s)} }

// Reset implements Filter.
func (f *tpmb) Reset() {
	f.reset()
	f.ends = f.ends[:0]
}

// Update implements Filter.
func (f *tpmb) Update(scan model.Scan) error {
	if err := f.predict(scan); err != nil {
		return err
	}
	firstPoisson := f.associate(scan)
	f.children, f.groups = f.children[:0], f.groups[:0]
	f.continueBernoullis()
	f.startBernoullis(f.hits[len(f.pairOf):])
	f.reduce(firstPoisson)
	return nil
}

// associate finds the marginals, and returns the first Poisson slot.
func (f *tpmb) associate(scan model.Scan) (firstPoisson int) {
	for i, w := range f.weights {
		f.scale[i] = w * f.pd[i]
	}
	f.absent = vec.Resize(f.absent, len(f.ends))
	for b, end := range f.ends {
		absent := 1.0
		for _, detected := range f.scale[firstPoisson:end] {
			absent -= detected
		}
		f.absent[b] = max(absent, leastChance)
		for ; firstPoisson < end; firstPoisson++ {
			f.scale[firstPoisson] /= f.absent[b]
		}
	}
	rate := max(f.rate, leastTPMBRate)
	f.gate(scan, rate)

	f.novel, f.latest = vec.Resize(f.novel, scan.Len()), vec.Resize(f.latest, scan.Len())
	for z := range f.novel {
		f.novel[z], f.latest[z] = rate, -1
	}
	pairs, b := f.association.pairs[:0], int32(0)
	f.pairOf = f.pairOf[:0]
	for _, h := range f.hits {
		if int(h.Slot) >= firstPoisson {
			f.novel[h.Z] += h.Weight
			continue
		}
		for int(h.Slot) >= f.ends[b] {
			b++
		}
		if p := f.latest[h.Z]; p < 0 || pairs[p].track != b {
			f.latest[h.Z], pairs = int32(len(pairs)), append(pairs, pair{track: b, z: h.Z})
		}
		pairs[f.latest[h.Z]].odds += h.Weight
		f.pairOf = append(f.pairOf, f.latest[h.Z])
	}
	for i := range pairs {
		pairs[i].odds /= f.novel[pairs[i].z]
	}
	f.association.pairs = pairs
	f.association.solve(len(f.ends), scan.Len())
	return firstPoisson
}

// continueBernoullis mixes each Bernoulli's hypotheses by their marginals.
func (f *tpmb) continueBernoullis() {
	slot, hit := 0, 0
	for b, end := range f.ends {
		from, unmatched := len(f.children), f.association.unmatchedTrack[b]
		for ; hit < len(f.pairOf) && int(f.hits[hit].Slot) < end; hit++ {
			h := f.hits[hit]
			h.Weight *= f.association.pairs[f.pairOf[hit]].toTrack * unmatched / f.novel[h.Z]
			f.add(h)
		}
		for ; slot < end; slot++ {
			f.add(f.missed(slot, unmatched/f.absent[b]))
		}
		f.group(from)
	}
}

// startBernoullis makes a Bernoulli of each measurement that may be a target's first.
func (f *tpmb) startBernoullis(hits []kalman.Child) {
	n := 0
	for _, h := range hits {
		if h.Weight *= f.association.unmatchedZ[h.Z] / f.novel[h.Z]; h.Weight > f.settings.Prune {
			hits[n] = h
			n++
		}
	}
	for hits = hits[:n]; len(hits) > 0; {
		from, z, rest := len(f.children), hits[0].Z, hits[:0]
		for _, h := range hits {
			if h.Z == z {
				f.add(h)
			} else {
				rest = append(rest, h)
			}
		}
		f.group(from)
		hits = rest
	}
}

func (f *tpmb) missed(slot int, factor float64) kalman.Child {
	return kalman.Child{Weight: f.weights[slot] * (1 - f.pd[slot]) * factor, Slot: int32(slot), Z: kalman.Missed}
}

func (f *tpmb) add(c kalman.Child) {
	if c.Weight > f.settings.Prune {
		f.children = append(f.children, c)
	}
}

// group makes a Bernoulli of the children from the given one on. Its heaviest
// ancestries stay, and share the whole probability of existence.
func (f *tpmb) group(from int) {
	all := f.children[from:]
	if len(all) == 0 {
		return
	}
	f.sorter.Sort(all)
	best := all[:min(len(all), f.settings.MaxAncestries)]
	existence := min(mass(all), 1)
	scale := existence / mass(best)
	for i := range best {
		best[i].Weight *= scale
	}
	f.children = f.children[:from+len(best)]
	f.groups = append(f.groups, kalman.Child{Weight: existence, Slot: int32(from), Z: int32(len(f.children))})
}

func mass(children []kalman.Child) (sum float64) {
	for _, c := range children {
		sum += c.Weight
	}
	return sum
}

// reduce keeps the likeliest Bernoullis and the undetected intensity, and
// reports the heaviest ancestry of each Bernoulli that more likely exists than not.
func (f *tpmb) reduce(firstPoisson int) {
	f.sorter.Sort(f.groups)
	f.kept, f.ends, f.reported = f.kept[:0], f.ends[:0], f.reported[:0]
	for _, g := range f.groups[:min(len(f.groups), f.settings.MaxComponents)] {
		if g.Weight > 0.5 {
			f.reported = append(f.reported, report{len(f.kept), g.Weight})
		}
		f.kept = append(f.kept, f.children[g.Slot:g.Z]...)
		f.ends = append(f.ends, len(f.kept))
	}
	f.children = f.children[:0]
	for slot := firstPoisson; slot < len(f.weights); slot++ {
		f.add(f.missed(slot, 1))
	}
	f.sorter.Sort(f.children)
	f.kept = append(f.kept, f.children[:min(len(f.children), f.settings.MaxComponents)]...)
	f.keep(f.kept)
}
