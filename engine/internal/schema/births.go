package schema

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"trajbench/model"
)

// UsualTurn is the standard deviation of a new target's turn in one step, unless turn_std says.
const UsualTurn = 6 * Degree

// Source is a checked entry of a list of births.
type Source struct {
	Weight model.Schedule
	Broad  bool

	// These are nil if it is broad. They are of the true state if a filter inherits the birth, whatever its own is.
	Mean []float64
	Cov  *mat.Dense

	SpeedStd float64 // if it is broad
	TurnStd  float64 // if it is broad, or its state lacks a turn rate
}

// sources checks a list of births, which is written for the states of written.
func (p *Physics) sources(c *Checker, list []Birth, name string, written *StateSpace, sc *Scenario) []Source {
	sources := make([]Source, len(list))
	for i := range list {
		b, key := &list[i], fmt.Sprintf("%s[%d]", name, i+1)
		s := Source{Weight: b.Weight, Broad: b.Broad, SpeedStd: ValueOr(b.SpeedStd, 0)}
		s.TurnStd = ValueOr(b.TurnStd, UsualTurn/sc.DT)
		c.Schedule(key+".weight", b.Weight, 1e4)
		c.Require(b.Broad || b.SpeedStd == nil, key+".speed_std", "needs broad = true; otherwise give std")
		c.Require(s.TurnStd >= 0 && s.TurnStd*sc.DT < 1, key+".turn_std",
			`is %v, but must be at least 0 and under a radian in a step: if you meant degrees, write "%[1]v deg"`, s.TurnStd)
		if b.Broad {
			p.checkBroad(c, key, b, sc)
		} else {
			s.Mean, s.Cov = b.Mean, written.checkGaussian(c, key, b, sc.DT)
		}
		sources[i] = s
	}
	return sources
}

// checkGaussian returns the covariance of a birth that is not broad.
func (p *StateSpace) checkGaussian(c *Checker, key string, b *Birth, dt float64) (cov *mat.Dense) {
	p.checkLength(c, key+".mean", b.Mean)
	if b.Covariance != nil {
		c.Require(b.Std == nil, key, "has both std and covariance: remove one")
		cov = c.Covariance(key+".covariance", b.Covariance, p.StateSize, "the size of the state", false)
	} else if p.checkLength(c, key+".std", b.Std) {
		c.deviations(key+".std", b.Std)
		p.checkTurn(c, key+".mean", b.Mean, dt)
		p.checkTurn(c, key+".std", b.Std, dt)
		cov = model.Diagonal(b.Std...)
	}
	p.checkAngles(c, &b.written, key, "mean", "std")
	c.Require(b.TurnStd == nil || p.MotionKeys.Model != Turning, key+".turn_std",
		"needs broad = true; otherwise it is the last value of std")
	return cov
}

func (p *Physics) checkBroad(c *Checker, key string, b *Birth, sc *Scenario) {
	c.Require(b.Mean == nil && b.Std == nil && b.Covariance == nil, key,
		"is broad, so it takes speed_std in place of mean, std and covariance")
	c.Require(ValueOr(b.SpeedStd, -1) >= 0, key,
		"is broad, so it needs speed_std: how fast a new target may be along one axis, at least 0")
	c.Require(!slices.Contains(p.Coordinates, -1), key+".broad",
		"needs a sensor.H that simply picks out positions: give mean and std instead")
	hasRegion := (sc.RegionGiven || sc.HasOwnRegion()) && len(sc.Region) == p.Axes && p.Axes <= 3
	c.Require(hasRegion || p.SensorsBoundBirths(), key+".broad", "needs to know where targets may appear, "+
		"but a radar moves, or no sensor fixes a position alone: give scenario.region, with %d axes", p.Axes)
}

// SensorsBoundBirths reports whether the sensors' coverage says where a broad birth is. If not, scenario.region does.
func (p *Physics) SensorsBoundBirths() (bound bool) {
	for i := range p.Stations {
		switch s := &p.Stations[i]; {
		case s.MeasuresPosition():
			bound = true
		case s.IsRadar() && s.Keys.Moves():
			return false
		case s.IsRadar():
			bound = true
		}
	}
	return bound
}

// canInherit reports whether a Gaussian over another state can be carried over to this one. Its
// position and velocity are kept, and only a turn rate can be added.
func (p *StateSpace) canInherit(from *StateSpace) bool {
	presets := from.MotionKeys.Model != Linear && p.MotionKeys.Model != Linear
	return p.StateSize == from.StateSize || presets && p.MotionKeys.Model != Accelerating
}
