// Package bruteforce is for tests. It tracks targets on a line by listing every
// association, in scalar arithmetic that shares nothing with the filters.
package bruteforce

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"trajbench/filters/internal/core"
	"trajbench/filters/internal/detection"
	"trajbench/model"
)

// Gaussian is a weighted normal density on the line.
type Gaussian struct{ Weight, Mean, Variance float64 }

// Density returns the weight times the density at x.
func (g Gaussian) Density(x float64) float64 {
	return g.Weight * math.Exp(-(x-g.Mean)*(x-g.Mean)/(2*g.Variance)) / math.Sqrt(2*math.Pi*g.Variance)
}

// Mixture is a sum of Gaussians.
type Mixture []Gaussian

// Mass returns the sum of the weights.
func (m Mixture) Mass() (sum float64) {
	for _, g := range m {
		sum += g.Weight
	}
	return sum
}

// Heaviest returns the Gaussian of the greatest weight.
func (m Mixture) Heaviest() (best Gaussian) {
	for _, g := range m {
		if g.Weight > best.Weight {
			best = g
		}
	}
	return best
}

func (m Mixture) times(factor float64) (out Mixture) {
	for _, g := range m {
		g.Weight *= factor
		if g.Weight > 0 {
			out = append(out, g)
		}
	}
	return out
}

// merged returns the one Gaussian that has the mixture's moments.
func (m Mixture) merged() Mixture {
	one := Gaussian{Weight: m.Mass()}
	for _, g := range m {
		one.Mean += g.Weight / one.Weight * g.Mean
	}
	for _, g := range m {
		one.Variance += g.Weight / one.Weight * (g.Variance + (g.Mean-one.Mean)*(g.Mean-one.Mean))
	}
	return Mixture{one}
}

// Length is that of the region, which is centred on 0.
const Length = 200

// World is a random walk that is measured directly, in uniform clutter.
type World struct {
	Q, R, PD, Survival, ClutterRate float64
	Births                          Mixture
}

// Config returns the world as a family of filters takes it.
func (w World) Config(prune float64) core.Config {
	scalar := func(v float64) *mat.Dense { return mat.NewDense(1, 1, []float64{v}) }
	sensor := model.Observer{
		Sensor:  model.Sensor{H: scalar(1), R: scalar(w.R)},
		Clutter: model.Clutter{Rate: model.Constant(w.ClutterRate), Region: model.Region{{-Length / 2, Length / 2}}},
		PD:      w.PD,
	}
	m := core.Model{Motion: model.Motion{F: scalar(1), Q: scalar(w.Q)}, DT: 1, Sensors: []model.Observer{sensor}}
	for _, b := range w.Births {
		m.Births = append(m.Births, model.Gaussian{Weight: b.Weight, Mean: []float64{b.Mean}, Cov: scalar(b.Variance)})
	}
	return core.Config{Model: m, Detection: []detection.Model{detection.NewKnown(w.PD)}, Survival: w.Survival, Prune: prune, L: 1}
}

// Scan returns some positions as a scan.
func Scan(positions ...float64) model.Scan { return model.Scan{Dim: 1, Data: positions} }

func (w World) clutter() float64 { return w.ClutterRate / Length }

func (w World) predicted(m Mixture) Mixture {
	m = m.times(w.Survival)
	for i := range m {
		m[i].Variance += w.Q
	}
	return m
}

func (w World) missed(m Mixture) Mixture { return m.times(1 - w.PD) }

// detected returns the Kalman update of each Gaussian, weighted by pD and its likelihood.
func (w World) detected(m Mixture, z float64) (out Mixture) {
	for _, g := range m {
		gain := g.Variance / (g.Variance + w.R)
		likelihood := Gaussian{g.Weight * w.PD, g.Mean, g.Variance + w.R}.Density(z)
		out = append(out, Gaussian{likelihood, g.Mean + gain*(z-g.Mean), (1 - gain) * g.Variance})
	}
	return out
}
