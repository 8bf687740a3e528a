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
func (p *Physics) buildBirths(c *schema.Checker, list []schema.Birth, name string, written *Physics, dt float64) (births []model.Gaussian, entries []int) {
	for i, b := range list {
		key := fmt.Sprintf("%s[%d]", name, i+1)
		c.Schedule(key+".weight", b.Weight, 1e4)
		c.Require(b.Broad || b.SpeedStd == nil, key+".speed_std", "needs broad = true; otherwise give std")
		turnStd := schema.ValueOr(b.TurnStd, usualTurn/dt)
		c.Require(turnStd >= 0 && turnStd*dt < 1, key+".turn_std", `is %v, but must be at least 0 and under a radian in a step: if you meant degrees, write "%v deg"`, turnStd, turnStd)
		var parts []model.Gaussian
		if b.Broad {
			parts = p.broad(c, key, b, turnStd, dt)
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
	c.Length(key+".mean", b.Mean, p.stateSize, p.stateLayout())
	out := model.Gaussian{Weight: 1, Mean: b.Mean}
	if b.Covariance != nil {
		c.Require(b.Std == nil, key, "has both std and covariance: remove one")
		out.Cov = c.Covariance(key+".covariance", b.Covariance, p.stateSize, "the size of the state", false)
	} else if c.Length(key+".std", b.Std, p.stateSize, p.stateLayout()) {
		c.Require(slices.Min(b.Std) >= 0, key+".std", "holds %v, but a standard deviation must be at least 0", slices.Min(b.Std))
		out.Cov = model.Diagonal(b.Std...)
		p.checkTurn(c, key+".mean", b.Mean, dt)
		p.checkTurn(c, key+".std", b.Std, dt)
	}
	c.Require(b.TurnStd == nil || p.MotionKeys.Model != turning, key+".turn_std", "needs broad = true; otherwise it is the fifth value of std")
	return out
}

// checkTurn refuses a state's turn rate that was meant as degrees.
func (p *Physics) checkTurn(c *schema.Checker, key string, state []float64, dt float64) {
	if p.MotionKeys.Model == turning && len(state) == 5 {
		c.Require(math.Abs(state[4])*dt < 2, key, `has the turn rate %v, in radians: if you meant degrees, write "%v deg"`, state[4], state[4])
	}
}

// carryOver keeps a Gaussian's position and velocity, and adds any turn rate.
func (p *Physics) carryOver(c *schema.Checker, g model.Gaussian, from *Physics, turnStd float64) model.Gaussian {
	if p.stateSize == from.stateSize {
		return g
	}
	shared := 2 * p.axes()
	if !c.Require(from.MotionKeys.Model != linear && p.MotionKeys.Model != linear && (p.stateSize == shared || p.MotionKeys.Model == turning),
		p.prefix+"births", "is needed, as the assumed motion has a state of %d values, and birth is written for %d", p.stateSize, from.stateSize) {
		return g
	}
	out := model.Gaussian{Weight: g.Weight, Mean: make([]float64, p.stateSize), Cov: mat.NewDense(p.stateSize, p.stateSize, nil)}
	copy(out.Mean, g.Mean[:shared])
	if out.Cov.Copy(g.Cov.Slice(0, shared, 0, shared)); p.stateSize > shared {
		out.Cov.Set(shared, shared, turnStd*turnStd)
	}
	return out
}

// broad centres a birth on the region, with half its longest side as the
// deviation of each position, and speed_std as that of every other component.
// An acceleration has that of gaining this speed in one step.
// Equal deviations keep the axes alike, which the fastest kernel needs.
func (p *Physics) broad(c *schema.Checker, key string, b schema.Birth, turnStd, dt float64) []model.Gaussian {
	c.Require(b.Mean == nil && b.Std == nil && b.Covariance == nil, key, "is broad, so it takes speed_std in place of mean, std and covariance")
	c.Require(schema.ValueOr(b.SpeedStd, -1) >= 0, key, "is broad, so it needs speed_std: how fast a new target may be along one axis, at least 0")
	mean, std := make([]float64, p.stateSize), slices.Repeat([]float64{schema.ValueOr(b.SpeedStd, 0)}, p.stateSize)
	if p.MotionKeys.Model == turning {
		std[4] = turnStd
	}
	for i := 2 * p.axes(); p.MotionKeys.Model == accelerating && i < len(std); i++ {
		std[i] /= dt
	}
	if radar, ok := p.SensorKeys.Radar(); ok {
		return tile(radar, p.Region, p.SensorKeys.RangeStd, std)
	}
	longest := 0.0
	for _, axis := range p.Region {
		longest = max(longest, axis[1]-axis[0])
	}
	for i, axis := range p.Region {
		at := p.position(i)
		if c.Require(at >= 0, key+".broad", "needs a sensor.H that simply picks out positions: give mean and std instead") {
			mean[at], std[at] = (axis[0]+axis[1])/2, longest/2
		}
	}
	return []model.Gaussian{{Weight: 1, Mean: mean, Cov: model.Diagonal(std...)}}
}

// tile covers a radar's coverage with Gaussians, each weighted by its area. A
// tile is small enough for range and bearing to be nearly linear across it: its
// depth is a third of its range, and its arc bends by about three deviations of
// a range, though it is kept between 12 and 30 degrees.
func tile(radar model.Polar, coverage model.Region, rangeStd float64, std []float64) (tiles []model.Gaussian) {
	const deepest, mostRings = 1.5, 7
	near, far, first, span := coverage[0][0], coverage[0][1], coverage[1][0], coverage[1][1]-coverage[1][0]
	inner := max(near, far/math.Pow(deepest, mostRings))
	rings := math.Ceil(math.Log(far/inner)/math.Log(deepest) - 1e-9)
	for ring := range int(max(rings, 1)) {
		edge := func(i int) float64 { return inner * math.Pow(far/inner, float64(i)/max(rings, 1)) }
		low, high := edge(ring), edge(ring+1)
		if ring == 0 {
			low = near
		}
		r := (low + high) / 2
		sectors := math.Ceil(span/min(max(math.Sqrt(24*rangeStd/r), 12*schema.Degree), 30*schema.Degree) - 1e-9)
		for sector := range int(sectors) {
			bearing := first + span*(float64(sector)+0.5)/sectors
			g := model.Gaussian{Weight: (high*high - low*low) / (far*far - near*near) / sectors, Mean: make([]float64, len(std)), Cov: model.Diagonal(std...)}
			g.Mean[0], g.Mean[1] = radar.Locate([]float64{r, bearing})
			// With a deviation of 0.4 of their spacing, the Gaussians sum to a fairly even density.
			sin, cos := math.Sincos(bearing)
			along, across := 0.4*(high-low), 0.4*r*span/sectors
			along, across = along*along, across*across
			g.Cov.Copy(mat.NewDense(2, 2, []float64{along*cos*cos + across*sin*sin, (along - across) * sin * cos, (along - across) * sin * cos, along*sin*sin + across*cos*cos}))
			tiles = append(tiles, g)
		}
	}
	return tiles
}

// IsHeavyBernoulli reports whether a birth often starts two targets in a step, yet could be one Bernoulli.
func IsHeavyBernoulli(b model.Gaussian) bool {
	heavy := func(c model.Change) bool { return c.Value > 0.1 && c.Value < 1 }
	return !b.Broad && slices.ContainsFunc(append(model.Constant(b.Weight), b.Schedule...), heavy)
}
