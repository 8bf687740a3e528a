package stats

import (
	"math"
	"slices"

	"trajbench/engine/internal/measure"
)

// combiner is a way in which runs combine.
type combiner interface {
	// influenceOf returns how far a run pulls the value, to first order, times the number of runs.
	influenceOf(run measure.Run) float64
	// conclude returns the curve, and how far the value is likely to fall short of the true one.
	conclude(e *estimate) (_ Curve, bias float64)
}

// distance is a function of the means over the runs at each step: of the distance itself
// for the plain mean, and otherwise of its square. With K steps and those means m_k, it is
//
//	Σ m_k / K        under the mean,
//	Σ √m_k / K       under the mean of the RMS, and
//	√(Σ m_k / K)     under the RMS.
type distance struct {
	average      measure.Average
	series       string
	means, curve []float64
	gradient     []float64 // of the value by each mean. It is 0 at a step that does not count.
	byStep       []moments
}

func newDistance(m *measure.Measure, plan *measure.Plan, c *Curves, value float64) *distance {
	d := &distance{average: plan.Average, series: m.Squares, curve: c.Part(m.Squares)}
	if plan.Average == measure.Mean {
		d.series = measure.Plain(m.Squares)
	}
	d.means = c.Mean(d.series)
	d.gradient, d.byStep = make([]float64, len(d.means)), make([]moments, len(d.means))
	counted := plan.Steps.Of(d.gradient)
	steps := float64(len(counted))
	for k, root := range plan.Steps.Of(d.curve) {
		if plan.Average == measure.RMS {
			root = value
		}
		if plan.Average == measure.Mean {
			counted[k] = 1 / steps
		} else if root > 0 {
			counted[k] = 1 / (2 * root * steps)
		}
	}
	return d
}

func (d *distance) influenceOf(run measure.Run) (influence float64) {
	for k, v := range run.Series(d.series) {
		deviation := v - d.means[k]
		d.byStep[k].add(deviation)
		influence += d.gradient[k] * deviation
	}
	return influence
}

func (d *distance) conclude(e *estimate) (c Curve, bias float64) {
	c.Values = d.curve
	if !e.Interval {
		return c, 0
	}
	t, n := quantile(e.runs), float64(e.runs)
	unseen := unseenMargin(d.byStep, n)
	for k, mean := range d.means {
		below, above := d.byStep[k].margins(e.runs, t)
		if mean > 0 {
			above = max(above, unseen)
		}
		low, high := max(mean-max(below, 0), 0), mean+max(above, 0)
		if d.average != measure.Mean {
			low, high = math.Sqrt(low), math.Sqrt(high)
		}
		high = min(high, max(e.most, d.curve[k]))
		c.Low, c.High = append(c.Low, low), append(c.High, high)
	}
	return c, d.bias(e)
}

// bias is by how much the value falls short. The root of a mean of n values does so by about variance/(8·n·root³).
func (d *distance) bias(e *estimate) (bias float64) {
	n := float64(e.runs)
	if d.average == measure.RMS && e.value > 0 {
		return e.influence.variance(n) / (2 * n * e.value)
	}
	for k, mean := range d.means {
		if d.average == measure.MeanOfRMS && mean > 0 {
			bias += d.byStep[k].variance(n) * d.gradient[k] / (4 * n * mean)
		}
	}
	return bias
}

// formula is a smooth function of the means of some totals, such as a ratio.
type formula struct {
	*measure.Measure
	plan            *measure.Plan
	curves          *Curves
	means, gradient []float64
	totals          []float64 // of one run
}

// newFormula finds the gradient by central differences, so that a measure need only give its value.
func newFormula(m *measure.Measure, plan *measure.Plan, c *Curves) *formula {
	f := &formula{Measure: m, plan: plan, curves: c, gradient: make([]float64, len(m.Source.Totals))}
	f.means, _ = plan.Totals(nil, m, meanRun{c})
	for i, mean := range slices.Clone(f.means) {
		if mean == 0 {
			continue // No total is negative, so it is 0 in every run.
		}
		step := max(1e-6*mean, math.SmallestNonzeroFloat64) // The product can underflow.
		f.means[i] = mean + step
		above := m.Formula(f.means)
		f.means[i] = mean - step
		f.gradient[i] = (above - m.Formula(f.means)) / (2 * step)
		f.means[i] = mean
	}
	return f
}

func (f *formula) influenceOf(run measure.Run) (influence float64) {
	var recorded bool
	if f.totals, recorded = f.plan.Totals(f.totals[:0], f.Measure, run); !recorded {
		return math.NaN()
	}
	for i, mean := range f.means {
		influence += f.gradient[i] * (f.totals[i] - mean)
	}
	return influence
}

func (f *formula) conclude(e *estimate) (c Curve, bias float64) {
	atStep := make([]float64, len(f.Source.Totals))
	for k := 0; !f.Whole && k < f.curves.Steps; k++ {
		for i, name := range f.Source.Series {
			atStep[i] = f.curves.Mean(name)[k]
		}
		c.Values = append(c.Values, f.Formula(atStep))
		if f.Expected != nil {
			low, high := f.Expected(atStep, e.runs)
			c.IdealLow, c.IdealHigh = append(c.IdealLow, low), append(c.IdealHigh, high)
		}
	}
	return c, 0
}
