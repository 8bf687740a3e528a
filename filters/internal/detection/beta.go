package detection

import (
	"math"

	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
)

// Beta is the density Beta(u, v) as its mean u/(u+v) and its spread 1/(u+v+1).
// Its variance is mean·(1−mean)·spread.
type Beta struct{ Mean, spread float64 }

// WidestSpread keeps u + v positive however much the variance is Inflated.
const WidestSpread = 1 - 1e-9

// NewBeta returns Beta(u, v).
func NewBeta(u, v float64) Beta { return Beta{u / (u + v), 1 / (u + v + 1)} }

// Variance returns the variance.
func (b Beta) Variance() float64 { return b.Mean * (1 - b.Mean) * b.spread }

// Inflated returns the density with its variance multiplied by a factor.
func (b Beta) Inflated(factor float64) Beta { return Beta{b.Mean, capped(b.spread * factor)} }

// capped is min(spread, WidestSpread). The built-in takes several instructions to order zeros and NaN.
func capped(spread float64) float64 {
	if spread > WidestSpread {
		return WidestSpread
	}
	return spread
}

// After returns Beta(u+1, v) if detected is 1, and Beta(u, v+1) if it is 0.
func (b Beta) After(detected float64) Beta {
	return Beta{b.Mean + (detected-b.Mean)*b.spread, b.spread / (1 + b.spread)}
}

// FromMoments returns the density of the given mean and variance.
func FromMoments(mean, variance float64) Beta {
	if widest := mean * (1 - mean); widest > 0 {
		return Beta{mean, capped(variance / widest)}
	}
	return Beta{min(mean, 1), 0}
}

// outcome is 1 for a detection and 0 for a miss.
func outcome(z int32) float64 { return float64(1 + z>>31) }

// betaPD gives each component a Beta density over its current pD (Section IV).
type betaPD struct {
	prior     Beta
	inflation float64
	average   bool

	beliefs, next []Beta
	visible       []float64
	moments       [][2]float64
	observing     bool // The current look is this sensor's.
	averaged      bool // Absorb has filled next
}

// NewBetaGaussian returns the model of the paper's Section IV. With average
// set, absorption averages the densities, and otherwise keeps the heaviest's.
func NewBetaGaussian(prior [2]float64, inflation float64, average bool) Model {
	return &betaPD{prior: NewBeta(prior[0], prior[1]), inflation: inflation, average: average}
}

// after returns a child's density. A miss counts by the chance that the sensor covered it.
func (d *betaPD) after(c kalman.Child) Beta {
	b := d.beliefs[c.Slot]
	if !d.observing {
		return b
	}
	if d.visible == nil || c.Z != kalman.Missed || d.visible[c.Slot] == 1 {
		return b.After(outcome(c.Z))
	}
	v := d.visible[c.Slot]
	weight := b.spread * v * (1 - b.Mean) / (1 - v*b.Mean)
	return Beta{b.Mean * (1 - weight), b.spread / (1 + weight)}
}

func (d *betaPD) Reset() { d.beliefs = d.beliefs[:0] }

func (d *betaPD) Predict(slots int, _, scans float64) {
	inflation := math.Pow(d.inflation, scans)
	for i := 0; scans > 0 && i < len(d.beliefs); i++ {
		d.beliefs[i] = d.beliefs[i].Inflated(inflation)
	}
	for len(d.beliefs) < slots {
		d.beliefs = append(d.beliefs, d.prior)
	}
}

func (d *betaPD) Observe(pd, visible []float64) {
	d.visible, d.observing = visible, true
	for i, b := range d.beliefs {
		pd[i] = b.Mean
	}
}

// Absorb averages the means and the variances of each group, as in Table I.
func (d *betaPD) Absorb(children []kalman.Child, leaders []int32, totals []float64, kept []int32) {
	if !d.average {
		return
	}
	d.moments = vec.Resize(d.moments, len(children))
	moments, beliefs := d.moments, d.beliefs
	clear(moments)
	seesAll := d.observing && d.visible == nil // It is the usual case, in which after needs no call.
	for i, c := range children {
		var b Beta
		if seesAll {
			b = beliefs[c.Slot].After(outcome(c.Z))
		} else {
			b = d.after(c)
		}
		m := &moments[leaders[i]]
		m[0] += c.Weight * b.Mean
		m[1] += c.Weight * b.Variance()
	}
	d.next, d.averaged = vec.Resize(d.next, len(kept)), true
	for i, leader := range kept {
		m := moments[leader]
		d.next[i] = FromMoments(m[0]/totals[leader], m[1]/totals[leader])
	}
}

func (d *betaPD) Keep(children []kalman.Child) {
	if !d.averaged {
		d.next = vec.Resize(d.next, len(children))
		for i, c := range children {
			d.next[i] = d.after(c)
		}
	}
	d.beliefs, d.next, d.averaged = d.next, d.beliefs, false
	d.observing = false
}

func (d *betaPD) Mean(component int) float64 { return d.beliefs[component].Mean }
