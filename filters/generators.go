package filters

import (
	"gonum.org/v1/gonum/floats"

	"trajbench/model"
)

// generators learns the clutter rate as in the paper's Section III-D, after
// Mahler, Vo and Vo, IEEE TSP 59(8), 2011. False alarms come from generators
// that are born, die and are detected like targets, but have no position. Their
// intensity is a mass and one Beta density over their detection probability,
// matched to the moments of the mixture at each step.
type generators struct {
	settings *Settings
	mass     float64
	pd       beta
}

// predict adds the generators to the evidence, and sets its clutter rate.
func (g *generators) predict(e *evidence, step int) {
	s, uniform := g.settings, newBeta(1, 1)
	born := s.GeneratorBirth
	if step == 1 {
		// Enough of them to explain the first scan.
		g.mass, g.pd, born = 0, uniform, max(born, float64(len(e.support))/uniform.mean)
	}
	survivors := g.mass * s.GeneratorSurvival
	if targets := e.mass - e.birthMass; targets > 0 && s.Survival > 0 {
		e.survival = (targets + survivors) / (targets/s.Survival + g.mass)
	} else {
		e.survival = s.GeneratorSurvival
	}
	g.mix(survivors, g.pd.inflated(s.BetaInflation), born, uniform)
	e.birthMass += born
	e.mass += g.mass
	e.missedMass += g.mass * (1 - g.pd.mean)
	e.rate, e.law = max(g.mass*g.pd.mean, leastRate), model.Poisson
}

// update returns the estimated clutter rate.
func (g *generators) update(e *evidence, missed float64) float64 {
	g.mix(missed*g.mass*(1-g.pd.mean), g.pd.after(0), e.rate*floats.Sum(e.detected), g.pd.after(1))
	return g.mass * g.pd.mean
}

func (g *generators) mix(massA float64, a beta, massB float64, b beta) {
	if g.mass = massA + massB; g.mass > 0 {
		p, q, gap := massA/g.mass, massB/g.mass, a.mean-b.mean
		g.pd = betaFromMoments(p*a.mean+q*b.mean, p*a.variance()+q*b.variance()+p*q*gap*gap)
	}
}
