package phd

import (
	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/core"
	"trajbench/filters/internal/detection"
	"trajbench/filters/internal/kalman"
	"trajbench/model"
)

// generators learns the clutter rate as in the paper's Section III-D, after
// Mahler, Vo and Vo, IEEE TSP 59(8), 2011. False alarms come from generators
// that are born, die and are detected like targets, but have no position. Their
// intensity is a mass and one Beta density over their detection probability,
// matched to the moments of the mixture at each step.
//
// Each sensor has its own, which live from one of its looks to the next.
type generators struct {
	*Generators
	begun bool
	mass  float64
	pd    detection.Beta
}

// predictGenerators adds all generators to the evidence of a look, and sets its clutter rate.
func predictGenerators(all []generators, sensor int, e *evidence) {
	idle := 0.0 // Those of the other sensors all survive, and none is detected.
	for i := range all {
		if i != sensor {
			idle += all[i].mass
		}
	}
	targets := e.mass - e.birthMass
	before, after := idle, idle
	if targets > 0 && e.survival > 0 {
		before, after = before+targets/e.survival, after+targets
	}
	e.mass += idle
	e.missedMass += idle
	if sensor != kalman.Blind {
		g := &all[sensor]
		before, after = before+g.mass, after+g.mass*g.Survival
		e.survival = g.Survival
		g.predict(e)
	}
	if before > 0 {
		e.survival = after / before
	}
}

func (g *generators) predict(e *evidence) {
	uniform := detection.NewBeta(1, 1)
	born := g.Birth
	if !g.begun { // There are enough of them to explain the first scan.
		g.begun, g.pd, born = true, uniform, max(born, float64(len(e.support))/uniform.Mean)
	}
	g.mix(g.mass*g.Survival, g.pd.Inflated(g.Inflation), born, uniform)
	e.birthMass += born
	e.mass += g.mass
	e.missedMass += g.mass * (1 - g.pd.Mean)
	e.rate, e.law = max(g.mass*g.pd.Mean, core.LeastRate), model.Poisson
}

// updateGenerators returns the estimated clutter rate of the look.
func updateGenerators(all []generators, sensor int, e *evidence, missed float64) float64 {
	for i := range all {
		all[i].mass *= missed
	}
	g := &all[sensor]
	g.mix(g.mass*(1-g.pd.Mean), g.pd.After(0), e.rate*floats.Sum(e.detected), g.pd.After(1))
	return g.mass * g.pd.Mean
}

func (g *generators) mix(massA float64, a detection.Beta, massB float64, b detection.Beta) {
	g.mass = massA + massB
	if g.mass > 0 {
		p, q, gap := massA/g.mass, massB/g.mass, a.Mean-b.Mean
		g.pd = detection.FromMoments(p*a.Mean+q*b.Mean, p*a.Variance()+q*b.Variance()+p*q*gap*gap)
	}
}
