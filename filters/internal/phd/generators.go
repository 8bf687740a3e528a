package phd

import (
	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/core"
	"trajbench/filters/internal/detection"
	"trajbench/model"
)

// generators learns the clutter rate as in the paper's Section III-D, after
// Mahler, Vo and Vo, IEEE TSP 59(8), 2011. False alarms come from generators
// that are born, die and are detected like targets, but have no position. Their
// intensity is a mass and one Beta density over their detection probability,
// matched to the moments of the mixture at each step.
type generators struct {
	Generators
	mass float64
	pd   detection.Beta
}

// predict adds the generators to the evidence, and sets its clutter rate.
func (g *generators) predict(e *evidence, step int) {
	uniform := detection.NewBeta(1, 1)
	born := g.Birth
	if step == 1 {
		// Enough of them to explain the first scan.
		g.mass, g.pd, born = 0, uniform, max(born, float64(len(e.support))/uniform.Mean)
	}
	survivors := g.mass * g.Survival
	if targets := e.mass - e.birthMass; targets > 0 && e.survival > 0 {
		e.survival = (targets + survivors) / (targets/e.survival + g.mass)
	} else {
		e.survival = g.Survival
	}
	g.mix(survivors, g.pd.Inflated(g.Inflation), born, uniform)
	e.birthMass += born
	e.mass += g.mass
	e.missedMass += g.mass * (1 - g.pd.Mean)
	e.rate, e.law = max(g.mass*g.pd.Mean, core.LeastRate), model.Poisson
}

// update returns the estimated clutter rate.
func (g *generators) update(e *evidence, missed float64) float64 {
	g.mix(missed*g.mass*(1-g.pd.Mean), g.pd.After(0), e.rate*floats.Sum(e.detected), g.pd.After(1))
	return g.mass * g.pd.Mean
}

func (g *generators) mix(massA float64, a detection.Beta, massB float64, b detection.Beta) {
	g.mass = massA + massB
	if g.mass > 0 {
		p, q, gap := massA/g.mass, massB/g.mass, a.Mean-b.Mean
		g.pd = detection.FromMoments(p*a.Mean+q*b.Mean, p*a.Variance()+q*b.Variance()+p*q*gap*gap)
	}
}
