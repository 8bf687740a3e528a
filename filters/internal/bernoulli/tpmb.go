package bernoulli

import (
	"trajbench/filters/internal/assign"
	"trajbench/filters/internal/core"
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// TPMB is the trajectory Poisson multi-Bernoulli filter for alive trajectories
// (García-Fernández, Svensson, Williams, Xia and Granström, IEEE TSP 68, 2020).
//
// Each Bernoulli is a run of components, one for each of its heaviest
// ancestries, whose weights sum to its probability of existence. The components
// after the last Bernoulli are the Poisson intensity of undetected targets.
type TPMB struct {
	core.Core
	ends        []int // where each Bernoulli's components end
	association assign.Marginals
	settings    Settings

	absent    []float64 // for each Bernoulli, the chance that it gives no measurement
	novel     []float64 // for each measurement, the rate of clutter and new targets
	pairOf    []int32   // for each hit of a Bernoulli
	latest    []int32   // for each measurement, its last pair
	children  []kalman.Child
	groups    []span // each Bernoulli's children
	existence []float64
	order     []int32
	kept      []kalman.Child
}

// leastChance and leastTPMBRate keep the odds finite when a detection is
// certain or there is no clutter.
const leastChance, leastTPMBRate = 1e-12, 1e-100

// NewTPMB returns the filter.
func NewTPMB(c core.Config, s Settings) *TPMB { return &TPMB{Core: core.New(c), settings: s} }

// Reset implements filters.Filter.
func (f *TPMB) Reset() {
	f.Core.Reset()
	f.ends = f.ends[:0]
}

// Update implements filters.Filter.
func (f *TPMB) Update(scan model.Scan) error {
	if err := f.Predict(scan); err != nil {
		return err
	}
	firstPoisson := f.associate(scan)
	f.children, f.groups, f.existence = f.children[:0], f.groups[:0], f.existence[:0]
	f.continueBernoullis()
	f.startBernoullis(f.Hits[len(f.pairOf):])
	f.reduce(firstPoisson)
	return nil
}

// associate finds the marginals, and returns the first Poisson slot.
func (f *TPMB) associate(scan model.Scan) (firstPoisson int) {
	for i, w := range f.Weights {
		f.Scale[i] = w * f.PD[i]
	}
	f.absent = vec.Resize(f.absent, len(f.ends))
	for b, end := range f.ends {
		absent := 1.0
		for i := firstPoisson; i < end; i++ {
			absent -= float64(f.Weights[i] * f.Seen[i])
		}
		f.absent[b] = max(absent, leastChance)
		for ; firstPoisson < end; firstPoisson++ {
			f.Scale[firstPoisson] /= f.absent[b]
		}
	}
	rate := max(f.Rate, leastTPMBRate)
	f.Gate(scan, rate)

	f.novel, f.latest = vec.Resize(f.novel, scan.Len()), vec.Resize(f.latest, scan.Len())
	for z := range f.novel {
		f.novel[z], f.latest[z] = rate, -1
	}
	pairs, b := f.association.Pairs[:0], int32(0)
	f.pairOf = f.pairOf[:0]
	for _, h := range f.Hits {
		if int(h.Slot) >= firstPoisson {
			f.novel[h.Z] += h.Weight
			continue
		}
		for int(h.Slot) >= f.ends[b] {
			b++
		}
		if p := f.latest[h.Z]; p < 0 || pairs[p].Track != b {
			f.latest[h.Z], pairs = int32(len(pairs)), append(pairs, assign.Pair{Track: b, Z: h.Z})
		}
		pairs[f.latest[h.Z]].Odds += h.Weight
		f.pairOf = append(f.pairOf, f.latest[h.Z])
	}
	for i := range pairs {
		pairs[i].Odds /= f.novel[pairs[i].Z]
	}
	f.association.Pairs = pairs
	f.association.Solve(len(f.ends), scan.Len())
	return firstPoisson
}

// continueBernoullis mixes each Bernoulli's hypotheses by their marginals.
func (f *TPMB) continueBernoullis() {
	slot, hit := 0, 0
	for b, end := range f.ends {
		from, unmatched := len(f.children), f.association.UnmatchedTrack[b]
		for ; hit < len(f.pairOf) && int(f.Hits[hit].Slot) < end; hit++ {
			h := f.Hits[hit]
			h.Weight *= f.association.Pairs[f.pairOf[hit]].ToTrack * unmatched / f.novel[h.Z]
			f.add(h)
		}
		for ; slot < end; slot++ {
			f.add(f.missed(slot, unmatched/f.absent[b]))
		}
		f.group(from)
	}
}

// startBernoullis makes a Bernoulli of each measurement that may be a target's first.
func (f *TPMB) startBernoullis(hits []kalman.Child) {
	n := 0
	for _, h := range hits {
		if h.Weight *= f.association.UnmatchedZ[h.Z] / f.novel[h.Z]; h.Weight > f.Prune {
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

func (f *TPMB) missed(slot int, factor float64) kalman.Child {
	return kalman.Child{Weight: f.Weights[slot] * (1 - f.Seen[slot]) * factor, Slot: int32(slot), Z: kalman.Missed}
}

func (f *TPMB) add(c kalman.Child) {
	if c.Weight > f.Prune {
		f.children = append(f.children, c)
	}
}

// group makes a Bernoulli of the children from the given one on. Its heaviest
// ancestries stay, and share the whole probability of existence.
func (f *TPMB) group(from int) {
	all := f.children[from:]
	if len(all) == 0 {
		return
	}
	f.Sorter.Sort(all)
	best := all[:min(len(all), f.settings.MaxAncestries)]
	existence := min(mass(all), 1)
	scale := existence / mass(best)
	for i := range best {
		best[i].Weight *= scale
	}
	f.children = f.children[:from+len(best)]
	f.groups, f.existence = append(f.groups, span{from, len(f.children)}), append(f.existence, existence)
}

func mass(children []kalman.Child) (sum float64) {
	for _, c := range children {
		sum += c.Weight
	}
	return sum
}

// reduce keeps the likeliest Bernoullis and the undetected intensity, and
// reports the heaviest ancestry of each Bernoulli that more likely exists than not.
func (f *TPMB) reduce(firstPoisson int) {
	f.order = f.Sorter.Order(f.order, f.existence)
	f.kept, f.ends, f.Reported = f.kept[:0], f.ends[:0], f.Reported[:0]
	for _, b := range f.order[:min(len(f.order), f.settings.MaxComponents)] {
		if f.existence[b] > 0.5 {
			f.Reported = append(f.Reported, core.Report{Component: len(f.kept), Weight: f.existence[b]})
		}
		f.kept = append(f.kept, f.children[f.groups[b].from:f.groups[b].to]...)
		f.ends = append(f.ends, len(f.kept))
	}
	f.children = f.children[:0]
	for slot := firstPoisson; slot < len(f.Weights); slot++ {
		f.add(f.missed(slot, 1))
	}
	f.Sorter.Sort(f.children)
	f.kept = append(f.kept, f.children[:min(len(f.children), f.settings.MaxComponents)]...)
	f.Keep(f.kept)
}
