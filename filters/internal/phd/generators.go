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
// Each sensor has its own, which live from one of its looks to the next. They are spread
// evenly over its coverage. A beam takes those in its arc through one step, and leaves the rest idle.
type generators struct {
	*Generators
	swept float64 // the share of the coverage that the beam has reached so far
	mass  float64
	pd    detection.Beta

	// During a look, mass and pd are those in the beam, and these are the rest.
	idleMass float64
	idlePD   detection.Beta
}

// leastSurvival is where the survivors of a gap are lost in the rounding of the births' mass.
const leastSurvival = 1e-6

// predictGenerators adds all generators to the evidence of a look, and sets its clutter rate.
// The targets had the given mass before the prediction.
func predictGenerators(all []generators, look *core.Look, earlier float64, e *evidence) {
	sensor := look.Sensor
	idle := 0.0 // Those of the other sensors all survive, and none is detected.
	for i := range all {
		if i != sensor {
			idle += all[i].mass
		}
	}
	targets := e.mass - e.birthMass
	before, after := idle, idle
	if e.survival < leastSurvival {
		before, after = before+earlier, after+earlier*e.survival
	} else if targets > 0 {
		before, after = before+targets/e.survival, after+targets
	}
	e.mass += idle
	e.missedMass += idle
	if sensor != kalman.Blind {
		g := &all[sensor]
		fresh := g.aim(look)
		before, after = before+g.mass+g.idleMass, after+g.mass*g.Survival+g.idleMass
		e.survival = g.Survival
		g.predict(e, look.Share(), fresh)
	}
	if before > 0 {
		e.survival = after / before
	}
}

// aim sets aside the generators that are out of the beam. It returns the share of the coverage
// that the beam reaches for the first time.
func (g *generators) aim(look *core.Look) (fresh float64) {
	if !look.IsOutside() {
		fresh = min(look.Share(), 1-g.swept)
	}
	inBeam := 0.0
	if g.swept > 0 {
		inBeam = min((look.Share()-fresh)/g.swept, 1)
	}
	g.idleMass, g.idlePD = g.mass*(1-inBeam), g.pd
	g.mass *= inBeam
	g.swept += fresh
	return fresh
}

func (g *generators) predict(e *evidence, share, fresh float64) {
	uniform := detection.NewBeta(1, 1)
	// There are enough of them to explain the first scan.
	born := max(g.Birth*share, float64(len(e.support))*(fresh/share)/uniform.Mean)
	g.mix(g.mass*g.Survival, g.pd.Inflated(g.Inflation), born, uniform)
	e.birthMass += born
	e.mass += g.mass + g.idleMass
	e.missedMass += g.mass * (1 - g.pd.Mean)
	e.missedMass += g.idleMass
	e.rate, e.law = max(g.mass*g.pd.Mean, core.LeastRate), model.Poisson
}

// updateGenerators returns the estimated clutter rate of a whole scan.
func updateGenerators(all []generators, sensor int, e *evidence, missed float64) float64 {
	for i := range all {
		all[i].mass *= missed
	}
	g := &all[sensor]
	g.mix(g.mass*(1-g.pd.Mean), g.pd.After(0), e.rate*floats.Sum(e.detected), g.pd.After(1))
	if g.idleMass > 0 {
		g.mix(g.mass, g.pd, g.idleMass*missed, g.idlePD)
	}
	if g.swept == 0 {
		return 0
	}
	return g.mass * g.pd.Mean / g.swept
}

func (g *generators) mix(massA float64, a detection.Beta, massB float64, b detection.Beta) {
	g.mass = massA + massB
	if g.mass > 0 {
		p, q, gap := massA/g.mass, massB/g.mass, a.Mean-b.Mean
		g.pd = detection.FromMoments(p*a.Mean+q*b.Mean, p*a.Variance()+q*b.Variance()+p*q*gap*gap)
	}
}
