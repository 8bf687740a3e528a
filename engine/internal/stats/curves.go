package stats

import (
	"math"
	"slices"

	"trajbench/engine/internal/measure"
)

// Curve is a value at each step, with its 95% band if it has one.
type Curve struct {
	Values, Low, High   []float64
	IdealLow, IdealHigh []float64 // where an ideal filter would lie, if the measure says
}

// Curves is one cell's results by step.
type Curves struct {
	Steps int

	means    map[string][]float64
	measures map[*measure.Measure]Curve
}

// Of returns a measure's curve, which is empty if there is none.
func (c *Curves) Of(m *measure.Measure) Curve { return c.measures[m] }

// Mean returns the mean over runs of a stored series, or nil if there is none.
func (c *Curves) Mean(name string) []float64 { return c.means[name] }

// RMS returns the root of Mean, for a series of squares.
func (c *Curves) RMS(name string) []float64 {
	values := slices.Clone(c.means[name])
	for i, v := range values {
		values[i] = math.Sqrt(v)
	}
	return values
}

// Std returns the standard deviation over runs of a series, given that of its squares.
func (c *Curves) Std(name, squares string) []float64 {
	values := slices.Clone(c.means[squares])
	for i, mean := range c.means[name] {
		values[i] = math.Sqrt(max(values[i]-mean*mean, 0))
	}
	return values
}

// Ratio returns one series over another, with NaN where the second is below least.
func (c *Curves) Ratio(sum, count string, least float64) []float64 {
	values := slices.Clone(c.means[sum])
	for i, n := range c.means[count] {
		values[i] /= n
		if n < least {
			values[i] = math.NaN()
		}
	}
	return values
}
