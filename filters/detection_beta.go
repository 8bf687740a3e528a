package filters

import (
	"trajbench/filters/internal/kalman"
	"trajbench/filters/internal/vec"
	"trajbench/model"
)

// beta is the density Beta(u, v) as its mean u/(u+v) and its spread 1/(u+v+1).
// Its variance is mean·(1−mean)·spread.
type beta struct{ mean, spread float64 }

// widestSpread keeps u + v positive however much the variance is inflated.
const widestSpread = 1 - 1e-9

func newBeta(u, v float64) beta { return beta{u / (u + v), 1 / (u + v + 1)} }

func (b beta) variance() float64 { return b.mean * (1 - b.mean) * b.spread }

func (b beta) inflated(factor float64) beta { return beta{b.mean, min(b.spread*factor, widestSpread)} }

// after returns Beta(u+1, v) if detected is 1, and Beta(u, v+1) if it is 0.
func (b beta) after(detected float64) beta {
	return beta{b.mean + (detected-b.mean)*b.spread, b.spread / (1 + b.spread)}
}

func betaFromMoments(mean, variance float64) beta {
	if widest := mean * (1 - mean); widest > 0 {
		return beta{mean, min(variance/widest, widestSpread)}
	}
	return beta{min(mean, 1), 0}
}

// outcome is 1 for a detection and 0 for a miss.
func outcome(z int32) float64 { return float64(1 + z>>31) }

// betaPD gives each component a Beta density over its current pD (Section IV).
type betaPD struct {
	prior     beta
	inflation float64
	average   bool

	beliefs, next []beta
	moments       [][2]float64
	averaged      bool // absorb has filled next
}

func newBetaPD(_ *Model, s *Settings) detection {
	return &betaPD{prior: newBeta(s.BetaPrior[0], s.BetaPrior[1]), inflation: s.BetaInflation, average: s.AbsorbBeta == "average"}
}

func (d *betaPD) reset() { d.beliefs = d.beliefs[:0] }

func (d *betaPD) predict(pd []float64) {
	for i, b := range d.beliefs {
		d.beliefs[i], pd[i] = b.inflated(d.inflation), b.mean
	}
	for i := len(d.beliefs); i < len(pd); i++ {
		d.beliefs, pd[i] = append(d.beliefs, d.prior), d.prior.mean
	}
}

// absorb averages the means and the variances of each group, as in Table I.
func (d *betaPD) absorb(children []kalman.Child, leaders []int32, groups []kalman.Child) {
	if !d.average {
		return
	}
	d.moments = vec.Resize(d.moments, len(children))
	clear(d.moments)
	for i, c := range children {
		b, m := d.beliefs[c.Slot].after(outcome(c.Z)), &d.moments[leaders[i]]
		m[0] += c.Weight * b.mean
		m[1] += c.Weight * b.variance()
	}
	d.next, d.averaged = vec.Resize(d.next, len(groups)), true
	for i, g := range groups {
		m := d.moments[g.Slot]
		d.next[i] = betaFromMoments(m[0]/g.Weight, m[1]/g.Weight)
	}
}

func (d *betaPD) keep(children []kalman.Child) {
	if !d.averaged {
		d.next = vec.Resize(d.next, len(children))
		for i, c := range children {
			d.next[i] = d.beliefs[c.Slot].after(outcome(c.Z))
		}
	}
	d.beliefs, d.next, d.averaged = d.next, d.beliefs, false
}

func (d *betaPD) describe(t *model.Trajectory, component int) { t.PD = d.beliefs[component].mean }
