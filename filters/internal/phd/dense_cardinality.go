package phd

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"trajbench/filters/internal/core"
	"trajbench/model"
)

// denseCardinality is ρ(n), updated term by term in logarithms.
type denseCardinality []float64

func logFactorial(n float64) float64 {
	v, _ := math.Lgamma(n + 1)
	return v
}

// logPower is log(xⁿ), with 0⁰ = 1.
func logPower(x float64, n int) float64 {
	if n == 0 {
		return 0
	}
	return float64(n) * math.Log(x)
}

func (rho denseCardinality) logFactorials() []float64 {
	table := make([]float64, len(rho))
	for n := range table {
		table[n] = logFactorial(float64(n))
	}
	return table
}

func (rho denseCardinality) modeAndMean() (mode int, mean float64) {
	for n, p := range rho {
		mean += float64(n) * p
	}
	return floats.MaxIdx(rho), mean
}

func (rho denseCardinality) predict(survival float64, births []model.Gaussian, step int) {
	born, factorial := 0.0, rho.logFactorials()
	for _, b := range births {
		born += b.WeightAt(step)
	}
	survivors := make([]float64, len(rho))
	for n, p := range rho {
		for m := range n + 1 {
			survivors[m] += p * math.Exp(factorial[n]-factorial[m]-factorial[n-m]+logPower(survival, m)+logPower(1-survival, n-m))
		}
	}
	clear(rho)
	for b := range rho {
		floats.AddScaled(rho[b:], math.Exp(logPower(born, b)-born-factorial[b]), survivors[:len(rho)-b])
	}
}

// logClutter returns log(m!·ρ_c(m)), up to a constant.
func logClutter(c *model.Clutter, step, m int) float64 {
	rate := max(c.Rate.At(step), core.LeastRate)
	switch {
	case c.Count == model.NegativeBinomial:
		return logFactorial(float64(m)+c.Size-1) + logPower(rate/(rate+c.Size), m)
	case c.Count == model.Binomial && float64(m) > c.Size:
		return math.Inf(-1)
	case c.Count == model.Binomial:
		return logPower(rate/(c.Size-rate), m) - logFactorial(c.Size-float64(m))
	}
	return logPower(rate, m)
}

// logSymmetric returns the logarithms of the elementary symmetric functions.
func logSymmetric(values []float64) []float64 {
	e := []float64{0}
	for _, v := range values {
		e = append(e, math.Inf(-1))
		for j := len(e) - 1; j > 0; j-- {
			e[j] = floats.LogSumExp([]float64{e[j], e[j-1] + math.Log(v)})
		}
	}
	return e
}

// update applies the CPHD update, fills each measurement's factor, and returns
// the factor of missed detections.
func (rho denseCardinality) update(detected, support []float64, mass, missedMass float64, clutter *model.Clutter, step int) (float64, error) {
	factorial := rho.logFactorials()
	// logUpsilon returns log(Υᵘ[values](n)·ρ(n)) for each n.
	logUpsilon := func(u int, values []float64) []float64 {
		e, out := logSymmetric(values), make([]float64, len(rho))
		for j := range e {
			e[j] += logClutter(clutter, step, len(values)-j)
		}
		var terms []float64
		for n := range out {
			terms = append(terms[:0], math.Inf(-1))
			for j := 0; j < len(e) && j+u <= n; j++ {
				terms = append(terms, e[j]+factorial[n]-factorial[n-j-u]+logPower(missedMass, n-j-u))
			}
			out[n] = floats.LogSumExp(terms) - logPower(max(mass, core.LeastRate), n) + math.Log(rho[n])
		}
		return out
	}
	posterior := logUpsilon(0, support)
	norm := floats.LogSumExp(posterior)
	if math.IsInf(norm, 0) || math.IsNaN(norm) {
		return 0, errors.New("filters: the dense form met a scan that its model rules out: raise max_cardinality, or set dense = false")
	}
	for i := range support {
		detected[i] = math.Exp(floats.LogSumExp(logUpsilon(1, slices.Concat(support[:i], support[i+1:]))) - norm)
	}
	missed := math.Exp(floats.LogSumExp(logUpsilon(1, support)) - norm)
	for n, v := range posterior {
		rho[n] = math.Exp(v - norm)
	}
	return missed, nil
}
