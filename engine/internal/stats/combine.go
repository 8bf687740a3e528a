package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"trajbench/engine/internal/measure"
	"trajbench/engine/internal/store"
)

// rootMeans is the mean over K steps of the RMS over runs: (1/K) Σ_k √(mean s_k).
type rootMeans struct {
	series       string
	scale        float64 // of the stored errors
	means, roots []float64
	gradient     []float64 // of the value, by each step's mean square
	byStep       []moments
}

func newRootMeans(series string, c *Curves, cutoff float64) (_ combiner, value float64) {
	m := &rootMeans{series: series, scale: cutoff * cutoff, means: c.Mean(series), roots: c.RMS(series)}
	m.gradient, m.byStep = make([]float64, len(m.roots)), make([]moments, len(m.roots))
	for k, root := range m.roots {
		if root > 0 {
			m.gradient[k] = 1 / (2 * root * float64(c.Steps))
		}
	}
	return m, stat.Mean(m.roots, nil)
}

func (m *rootMeans) influenceOf(r *store.Record, run int) (influence float64) {
	for k, v := range r.ErrorsOf(m.series, run) {
		deviation := float64(v)*m.scale - m.means[k]
		m.byStep[k].add(deviation)
		influence += m.gradient[k] * deviation
	}
	return influence
}

func (m *rootMeans) conclude(runs int, band bool) (c Curve, bias float64) {
	c.Values = m.roots
	if !band {
		return c, 0
	}
	t, n := quantile(runs), float64(runs)
	unseen := unseenMargin(m.byStep, n)
	for k, mean := range m.means {
		below, above := m.byStep[k].margins(runs, t)
		if mean > 0 {
			above = max(above, unseen)
			// The root of a mean falls short of the true root by about variance/(8·n·d³).
			bias += m.byStep[k].variance(n) * m.gradient[k] / (4 * n * mean)
		}
		c.Low = append(c.Low, math.Sqrt(max(mean-max(below, 0), 0)))
		c.High = append(c.High, math.Sqrt(mean+max(above, 0)))
	}
	return c, bias
}

// formula is a smooth function of the means of some totals, such as a ratio.
type formula struct {
	*measure.Measure
	curves          *Curves
	means, gradient []float64
}

// newFormula finds the gradient by central differences, so that a measure need only give its value.
func newFormula(m *measure.Measure, c *Curves, totals map[string]float64) (_ combiner, value float64) {
	f := &formula{Measure: m, curves: c, gradient: make([]float64, len(m.Source.Totals))}
	for _, name := range m.Source.Totals {
		f.means = append(f.means, totals[name])
	}
	for i, mean := range f.means {
		if mean == 0 {
			continue // No total is negative, so it is 0 in every run.
		}
		step := 1e-6 * mean
		f.means[i] = mean + step
		above := m.Formula(f.means)
		f.means[i] = mean - step
		f.gradient[i] = (above - m.Formula(f.means)) / (2 * step)
		f.means[i] = mean
	}
	return f, m.Formula(f.means)
}

func (f *formula) influenceOf(r *store.Record, run int) (influence float64) {
	first := slices.Index(r.Totals.Names, f.Source.Totals[0]) // A source's totals stand together.
	if first < 0 {
		return math.NaN()
	}
	for i, v := range r.Totals.Values[run*len(r.Totals.Names)+first:][:len(f.means)] {
		influence += f.gradient[i] * (v - f.means[i])
	}
	return influence
}

func (f *formula) conclude(runs int, _ bool) (c Curve, bias float64) {
	atStep := make([]float64, len(f.means))
	for k := 0; !f.Whole && k < f.curves.Steps; k++ {
		for i, name := range f.Source.Series {
			atStep[i] = f.curves.Mean(name)[k]
		}
		c.Values = append(c.Values, f.Formula(atStep))
		if f.Expected != nil {
			low, high := f.Expected(atStep, runs)
			c.IdealLow, c.IdealHigh = append(c.IdealLow, low), append(c.IdealHigh, high)
		}
	}
	return c, 0
}
