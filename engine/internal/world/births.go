package world

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/engine/internal/schema"
	"trajbench/model"
)

// usualTurn is the deviation of a new target's turn in one step, unless turn_std says.
const usualTurn = 6 * schema.Degree

// buildBirths makes the Gaussians of a list of births. They are written for the
// states of written, and are carried over to p's if those differ. It also returns
// the entry of the list that each Gaussian comes from.
func (p *Physics) buildBirths(c *schema.Checker, list []schema.Birth, name string, written *Physics, sc *schema.Scenario) (births []model.Gaussian, entries []int) {
	dt := sc.DT
	for i, b := range list {
		key := fmt.Sprintf("%s[%d]", name, i+1)
		c.Schedule(key+".weight", b.Weight, 1e4)
		c.Require(b.Broad || b.SpeedStd == nil, key+".speed_std", "needs broad = true; otherwise give std")
		turnStd := schema.ValueOr(b.TurnStd, usualTurn/dt)
		c.Require(turnStd >= 0 && turnStd*dt < 1, key+".turn_std", `is %v, but must be at least 0 and under a radian in a step: if you meant degrees, write "%v deg"`, turnStd, turnStd)
		var parts []model.Gaussian
		if b.Broad {
			parts = p.broad(c, key, b, turnStd, sc)
		} else if g := written.gaussian(c, key, b, dt); c.Err == nil {
			parts = []model.Gaussian{p.carryOver(c, g, written, turnStd)}
		}
		for _, g := range parts { // whose weights are shares
			for _, change := range b.Weight {
				g.Schedule = append(g.Schedule, model.Change{From: change.From, Value: change.Value * g.Weight})
			}
			g.Broad = b.Broad
			g.Weight = g.Schedule.At(1)
			if len(g.Schedule) == 1 {
				g.Schedule = nil
			}
			births, entries = append(births, g), append(entries, i)
		}
	}
	return births, entries
}

func (p *Physics) gaussian(c *schema.Checker, key string, b schema.Birth, dt float64) model.Gaussian {
	c.Length(key+".mean", b.Mean, p.StateSize, p.stateLayout())
	out := model.Gaussian{Weight: 1, Mean: b.Mean}
	if b.Covariance != nil {
		c.Require(b.Std == nil, key, "has both std and covariance: remove one")
		out.Cov = c.Covariance(key+".covariance", b.Covariance, p.StateSize, "the size of the state", false)
	} else if c.Length(key+".std", b.Std, p.StateSize, p.stateLayout()) {
		c.Require(slices.Min(b.Std) >= 0, key+".std", "holds %v, but a standard deviation must be at least 0", slices.Min(b.Std))
		out.Cov = model.Diagonal(b.Std...)
		p.checkTurn(c, key+".mean", b.Mean, dt)
		p.checkTurn(c, key+".std", b.Std, dt)
	}
	c.Require(b.TurnStd == nil || p.MotionKeys.Model != turning, key+".turn_std", "needs broad = true; otherwise it is the last value of std")
	return out
}

// checkTurn refuses a state's turn rate that was meant as degrees.
func (p *Physics) checkTurn(c *schema.Checker, key string, state []float64, dt float64) {
	if p.MotionKeys.Model == turning && len(state) == p.StateSize {
		rate := state[len(state)-1]
		c.Require(math.Abs(rate)*dt < 2, key, `has the turn rate %v, in radians: if you meant degrees, write "%v deg"`, rate, rate)
	}
}

// carryOver keeps a Gaussian's position and velocity, and adds any turn rate.
func (p *Physics) carryOver(c *schema.Checker, g model.Gaussian, from *Physics, turnStd float64) model.Gaussian {
	if p.StateSize == from.StateSize {
		return g
	}
	shared := 2 * p.Axes
	if !c.Require(from.MotionKeys.Model != linear && p.MotionKeys.Model != linear && (p.StateSize == shared || p.MotionKeys.Model == turning),
		p.prefix+"births", "is needed, as the assumed motion has a state of %d values, and birth is written for %d", p.StateSize, from.StateSize) {
		return g
	}
	out := model.Gaussian{Weight: g.Weight, Mean: make([]float64, p.StateSize), Cov: mat.NewDense(p.StateSize, p.StateSize, nil)}
	copy(out.Mean, g.Mean[:shared])
	if out.Cov.Copy(g.Cov.Slice(0, shared, 0, shared)); p.StateSize > shared {
		out.Cov.Set(shared, shared, turnStd*turnStd)
	}
	return out
}

// IsHeavyBernoulli reports whether a birth often starts two targets in a step, yet could be one Bernoulli.
func IsHeavyBernoulli(b model.Gaussian) bool {
	heavy := func(c model.Change) bool { return c.Value > 0.1 && c.Value < 1 }
	return !b.Broad && slices.ContainsFunc(append(model.Constant(b.Weight), b.Schedule...), heavy)
}
