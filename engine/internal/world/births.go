package world

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/engine/internal/schema"
	"trajbench/model"
)

// births makes the Gaussians of the checked births. It also returns the entry of the list that each comes from.
func (p *Physics) births(from *schema.Physics, sc *schema.Scenario) (births []model.Gaussian, entries []int) {
	for i, source := range from.Births {
		var parts []model.Gaussian // whose weights are shares
		switch {
		case !source.Broad:
			parts = []model.Gaussian{p.placed(&source)}
		case from.SensorsBoundBirths():
			parts = p.overCoverage(p.broadStd(&source, sc.DT))
		default:
			parts = grid(sc.Region, p.broadStd(&source, sc.DT))
		}
		for _, g := range parts {
			for _, change := range source.Weight {
				g.Schedule = append(g.Schedule, model.Change{From: change.From, Value: change.Value * g.Weight})
			}
			g.Broad = source.Broad
			g.Weight = g.Schedule.At(1)
			if len(g.Schedule) == 1 {
				g.Schedule = nil
			}
			births, entries = append(births, g), append(entries, i)
		}
	}
	return births, entries
}

// placed returns the Gaussian of a birth that is not broad. One that is written
// for another state keeps its position and velocity, and gains any turn rate.
func (p *Physics) placed(b *schema.Source) model.Gaussian {
	n, shared := p.StateSize, 2*p.Axes
	if len(b.Mean) == n {
		return model.Gaussian{Weight: 1, Mean: b.Mean, Cov: b.Cov}
	}
	g := model.Gaussian{Weight: 1, Mean: make([]float64, n), Cov: mat.NewDense(n, n, nil)}
	copy(g.Mean, b.Mean[:shared])
	g.Cov.Copy(b.Cov.Slice(0, shared, 0, shared))
	if n > shared {
		g.Cov.Set(shared, shared, b.TurnStd*b.TurnStd)
	}
	return g
}

// IsHeavyBernoulli reports whether a birth often starts two targets in a step, yet could be one Bernoulli.
func IsHeavyBernoulli(b model.Gaussian) bool {
	heavy := func(c model.Change) bool { return c.Value > 0.1 && c.Value < 1 }
	return !b.Broad && slices.ContainsFunc(append(model.Constant(b.Weight), b.Schedule...), heavy)
}
