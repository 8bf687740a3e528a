package pool

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"trajbench/model"
)

// wantsHistories reports whether some target's history of pD is taken at the step.
func (r *recorder) wantsHistories(step int) bool {
	return r.pd > 0 && slices.ContainsFunc(r.data.Truth, func(t model.Trajectory) bool { return t.End() == step })
}

// noteTargets gives each living target the heaviest estimate that is nearest to it,
// within the metric's cut-off. An estimate near none counts for target 0.
func (r *recorder) noteTargets(step int, estimate []model.Trajectory) {
	r.claimed = append(r.claimed[:0], make([]bool, len(r.data.Truth)+1)...)
	for i := range estimate {
		e := &estimate[i]
		if e.End() < step || e.PD == 0 && e.Modes == nil {
			continue
		}
		target := r.nearest(step, e)
		if r.claimed[target] {
			continue
		}
		if r.claimed[target] = target > 0; r.pd > 0 && e.PD > 0 {
			r.notePD(step, target, e)
		}
		if first := r.modes[target]; first > 0 {
			*r.at(first, step) = 1
			for j, chance := range e.Modes[:min(len(e.Modes), len(r.setup.Told[r.cell.Filter].Modes))] {
				*r.at(first+1+j, step) = chance
			}
		}
	}
}

func (r *recorder) nearest(step int, e *model.Trajectory) (target int) {
	r.a = r.columns.Locate(r.a[:0], e.States.At(step-e.Start))
	least := r.setup.Metric.C
	for j := range r.data.Truth {
		if t := &r.data.Truth[j]; t.Start <= step && step <= t.End() {
			r.b = r.columns.Locate(r.b[:0], t.States.At(step-t.Start))
			if d := floats.Distance(r.a, r.b, 2); d < least {
				target, least = j+1, d
			}
		}
	}
	return target
}

func (r *recorder) notePD(step, target int, e *model.Trajectory) {
	*r.at(r.pd+2*target, step) += e.PD
	*r.at(r.pd+2*target+1, step)++
	// A history is taken at its target's last step.
	if target > 0 && step == r.data.Truth[target-1].End() {
		for k := max(r.data.Truth[target-1].Start-e.Start, 0); k < len(e.PDHistory); k++ {
			*r.at(r.history+2*target, e.Start+k), *r.at(r.history+2*target+1, e.Start+k) = e.PDHistory[k], 1
		}
	}
}
