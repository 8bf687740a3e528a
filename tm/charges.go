package tm

import (
	"cmp"
	"math"
	"slices"

	"trajbench/model"
)

// Charge is a stretch of one trajectory, from its step First to its step Last, that the metric charges for.
type Charge struct{ Trajectory, First, Last int }

// Charges says where the missed, false and switch parts of a distance arise.
type Charges struct {
	Missed []Charge // of the truth
	False  []Charge // of the estimate
	// Switches are the steps at which a truth's assignment differs from that of the step before.
	Switches []Charge
}

// Charges returns those of an optimal assignment. Where that is
// fractional, a state counts as charged if it bears at least half of its full cost.
func (m *Metric) Charges(truth, estimate []model.Trajectory) (c Charges, err error) {
	s, err := m.match(truth, estimate)
	if err != nil {
		return c, err
	}
	stretches, err := s.solver.Weights(s.problem(s.pairs, len(truth), len(estimate)))
	if err != nil {
		return c, err
	}
	truths, estimates, changes := perState(truth), perState(estimate), map[[3]int]float64{}
	for _, one := range stretches {
		p := one.Pair
		i, j := int(p.Truth), int(p.Estimate)
		for step := max(one.From, p.First); step < min(one.To, p.End()); step++ {
			if p.Before(step+1).Count > p.Before(step).Count {
				truths[i][step-truth[i].Start] += one.Weight
				estimates[j][step-estimate[j].Start] += one.Weight
			}
		}
		if one.Opens {
			changes[[3]int{i, one.From, j}] += one.Weight
		}
		if one.Closes {
			changes[[3]int{i, one.To, j}] -= one.Weight
		}
	}
	return Charges{unmatched(truth, truths), unmatched(estimate, estimates), switches(changes)}, nil
}

func perState(set []model.Trajectory) (weights [][]float64) {
	for i := range set {
		weights = append(weights, make([]float64, set[i].States.Len()))
	}
	return weights
}

const half = 0.5 - 1e-9

func unmatched(set []model.Trajectory, weights [][]float64) (charges []Charge) {
	for i := range set {
		for k, weight := range weights[i] {
			step, last := set[i].Start+k, len(charges)-1
			switch {
			case 1-weight < half || math.IsNaN(set[i].States.At(k)[0]):
			case last >= 0 && charges[last].Trajectory == i && charges[last].Last == step-1:
				charges[last].Last = step
			default:
				charges = append(charges, Charge{i, step, step})
			}
		}
	}
	return charges
}

// switches takes the changes of weight by truth, step and estimate.
func switches(changes map[[3]int]float64) (charges []Charge) {
	for key, change := range changes {
		if math.Abs(change) >= half {
			charges = append(charges, Charge{key[0], key[1], key[1]})
		}
	}
	slices.SortFunc(charges, func(a, b Charge) int { return cmp.Or(a.Trajectory-b.Trajectory, a.First-b.First) })
	return slices.Compact(charges)
}
